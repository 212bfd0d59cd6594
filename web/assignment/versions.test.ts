import { expect, test } from "vitest";
import { testStore } from "../store/testing";
import { itemsOf, Versions } from "./versions";

const answer = (text: string) => ({ "cell/ps1/q1": { page: "ps1", text, original: "blank" } });

function assignmentWith(text: string) {
  const { store } = testStore();
  store.set("cell/ps1/q1", answer(text)["cell/ps1/q1"]);
  return {
    store,
    versions: new Versions(store, "ps1"),
    shown: () => store.get("cell/ps1/q1")?.text,
  };
}

test("Undo goes round every version that was replaced", () => {
  const { versions, shown } = assignmentWith("typed");
  versions.open(answer("first file"));
  versions.open(answer("second file"));
  const seen = [1, 2, 3].map(() => {
    versions.undo();
    return shown();
  });
  expect(seen).toEqual(["first file", "typed", "second file"]);
});

test("opening blank notebooks, however often, loses nothing", () => {
  const { versions, shown } = assignmentWith("typed");
  versions.open({});
  versions.open({});
  expect(shown()).toBeUndefined();
  versions.undo();
  expect([shown(), versions.canUndo]).toEqual(["typed", false]);
});

test("opening the same work leaves nothing to undo", () => {
  const { versions } = assignmentWith("typed");
  versions.open(answer("typed"));
  expect(versions.canUndo).toBe(false);
});

test("this page's own cells go and come back, and other pages are left alone", () => {
  const { store, versions } = assignmentWith("typed");
  store.set("own/here", { page: "ps1", text: "mine" });
  store.set("own/there", { page: "ps10", text: "mine" });
  store.set("cell/ps10/q1", { page: "ps10", text: "mine" });
  versions.open({});
  expect([store.names("own/"), store.names("cell/")]).toEqual([["own/there"], ["cell/ps10/q1"]]);
  versions.undo();
  expect(store.get("own/here")?.text).toBe("mine");
});

test("a notebook's pictures get keys, and its added cells their order", () => {
  const added = ["a", "b"].map((text) => ({ text, after: "q1", pictures: {} }));
  const answers = { q1: { text: "See", pictures: { "a.png": "data:,A" } } };
  const draftOf = (id: string) => ({ key: `cell/ps1/${id}`, original: "blank" });
  const { items, photos } = itemsOf({ answers, added }, "ps1", draftOf);
  const [key] = photos.keys();
  expect([key, ...photos.values()]).toEqual([expect.stringMatching(/^ps1\/\w+$/), "data:,A"]);
  expect(Object.values(items)).toMatchObject([
    { page: "ps1", text: "See", original: "blank", pictures: { "a.png": key } },
    { page: "ps1", text: "a", after: "q1", order: 0 },
    { page: "ps1", text: "b", after: "q1", order: 1 },
  ]);
});
