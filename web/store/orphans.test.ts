import { expect, test } from "vitest";
import { Draft } from "./draft";
import { adoptEdits, orphansOf } from "./orphans";
import { testStore } from "./testing";

function pageWithTwinCells() {
  const made = testStore();
  const drafts = ["a", "b"].map((id) => new Draft(made.store, "page", `cell/${id}`, "code"));
  const adopt = () => {
    adoptEdits(made.store, "page", drafts);
    return drafts.map(({ text }) => text);
  };
  const orphans = () => orphansOf(made.store, "page", drafts).map(([name]) => name);
  return { ...made, adopt, orphans };
}

test("an edit whose cell has a new id goes to one cell with its code", () => {
  const { store, adopt, orphans } = pageWithTwinCells();
  store.set("cell/old", { page: "page", text: "mine", original: "code" });
  expect([adopt(), orphans()]).toEqual([["mine", "code"], []]);
});

test("it replaces no other edit, and is listed if it finds no cell", () => {
  const { store, adopt, orphans } = pageWithTwinCells();
  for (const id of ["a", "b", "old"])
    store.set(`cell/${id}`, { page: "page", text: id, original: "code" });
  store.set("cell/elsewhere", { page: "other", text: "theirs", original: "code" });
  expect([adopt(), orphans()]).toEqual([["a", "b"], ["cell/old"]]);
});

test("an edit follows its cell to another page", () => {
  const { store, adopt } = pageWithTwinCells();
  store.set("cell/a", { page: "other", text: "mine", original: "code" });
  adopt();
  expect(store.get("cell/a")?.page).toBe("page");
});

test("a full storage keeps the edit under its old name", () => {
  const { store, adopt, fillUp, reopen } = pageWithTwinCells();
  store.set("cell/old", { page: "page", text: "mine", original: "code" });
  fillUp();
  adopt();
  expect(reopen().get("cell/old")?.text).toBe("mine");
});
