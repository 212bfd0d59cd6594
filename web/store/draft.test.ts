import { expect, test } from "vitest";
import { Draft } from "./draft";
import { testStore } from "./testing";

function newDraft(key = "cell/a", original = "book") {
  const { store } = testStore();
  return { store, draft: new Draft(store, "page", key, original) };
}

test("typing drops the verdict, and typing the book's text again leaves nothing stored", () => {
  const { store, draft } = newDraft();
  draft.save({ text: "mine", verdict: "right", pictures: { a: "key" } });
  draft.save({ text: "mine 2" });
  expect(draft.item).toMatchObject({ text: "mine 2", page: "page", pictures: { a: "key" } });
  expect(draft.item?.verdict).toBeUndefined();
  draft.save({ text: "book" });
  expect(store.names()).toEqual([]);
});

test("an added cell keeps its place, even when it is empty", () => {
  const { store, draft } = newDraft("own/a", "");
  store.set("own/a", { text: "x", after: "b", order: 3, type: "code" });
  draft.save({ text: "" });
  expect(draft.item).toMatchObject({ text: "", after: "b", order: 3, type: "code" });
});

test("Undo brings back what Reset took, with its verdict, and swaps two versions", () => {
  const { draft } = newDraft();
  draft.save({ text: "first", verdict: "right" });
  draft.replace(null);
  draft.replace(null);
  expect(draft.text).toBe("book");
  draft.replace(draft.erased);
  expect([draft.text, draft.item?.verdict, draft.erased]).toEqual(["first", "right", null]);
  draft.save({ text: "second" });
  draft.replace(draft.erased);
  expect([draft.text, draft.erased?.text]).toEqual(["first", "second"]);
});

test("a new edition keeps an edit, but not a verdict on the earlier starter", () => {
  const { store, draft } = newDraft("cell/a", "new");
  store.set("cell/a", { text: "mine", original: "old" });
  expect(draft.text).toBe("mine");
  store.set("cell/a", { text: "old", original: "old", verdict: "wrong" });
  expect([draft.text, draft.item]).toEqual(["new", null]);
});
