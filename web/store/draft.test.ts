import { expect, test } from "vitest";
import { Draft } from "./draft";
import { earlierVersions, forget, rivalsOf } from "./history";
import { testStore } from "./testing";

const RIGHT = { verdict: "right", feedback: "", basis: 1 } as const;

function newDraft(key = "cell/a", original = "book") {
  const made = testStore();
  const draft = new Draft(made.store, "page", key, original);
  const history = () => earlierVersions(made.store, key).map(({ item }) => item.text);
  const undo = () => draft.restore(draft.erased ?? {});
  return { ...made, draft, history, undo };
}

test("typing makes a version and drops the verdict, and a Check makes none", () => {
  const { draft } = newDraft();
  draft.save({ text: "mine", pictures: { a: "key" } });
  const first = draft.item;
  draft.judge("mine", RIGHT);
  expect(draft.item).toEqual({ ...first, ...RIGHT });
  draft.save({ text: "mine 2" });
  draft.judge("mine", RIGHT);
  expect(draft.item).toMatchObject({ text: "mine 2", page: "page", pictures: { a: "key" } });
  expect(draft.item?.verdict).toBeUndefined();
  expect(draft.item?.version).not.toBe(first?.version);
});

test("an added cell keeps its place when it is emptied, deleted and restored", () => {
  const { store, history } = newDraft("own/a");
  const place = { page: "page", after: "b", order: 3, type: "code" } as const;
  store.set("own/a", { text: "x", ...place });
  const draft = new Draft(store, "page", "own/a", "");
  draft.save({ text: "" });
  expect(draft.item).toMatchObject({ text: "", ...place });
  draft.save({ text: "y" });
  draft.delete();
  expect([draft.item?.deleted, history()]).toEqual([true, ["y", "x"]]);
  draft.restore(earlierVersions(store, "own/a")[0]?.item ?? {});
  expect(draft.item).toMatchObject({ text: "y", ...place });
  expect(draft.item?.deleted).toBeUndefined();
});

test("Undo brings back what Reset took, with its verdict, and swaps two versions", () => {
  const { draft, undo } = newDraft();
  draft.save({ text: "first" });
  draft.judge("first", RIGHT);
  draft.reset();
  draft.reset();
  expect(draft.text).toBe("book");
  undo();
  expect([draft.text, draft.item?.verdict, draft.erased]).toEqual(["first", "right", null]);
  draft.save({ text: "second" });
  undo();
  expect([draft.text, draft.erased?.text]).toEqual(["first", "second"]);
});

test("after Reset, a letter, Reset and Undo, the answer is in History", () => {
  const { draft, undo, history } = newDraft();
  draft.save({ text: "the answer" });
  draft.reset();
  draft.save({ text: "booka" });
  draft.reset();
  undo();
  expect([draft.text, history()]).toEqual(["booka", ["the answer"]]);
});

test("a draft is kept after a pause and before a large cut, and not at every key", () => {
  const { draft, history } = newDraft();
  const long = "a paragraph that took a long while";
  for (const text of ["a", "a p", long]) draft.save({ text });
  expect(history()).toEqual([]);
  draft.save({ text: "x" });
  draft.save({ text: "xy" });
  draft.pause();
  draft.save({ text: "xyz" });
  expect(history()).toEqual(["xy", long]);
});

test("drafts are bounded, and what a Reset took stays until it is forgotten", () => {
  const { store, draft, history } = newDraft();
  draft.save({ text: "before the Reset" });
  draft.reset();
  for (let count = 0; count < 300; count++) {
    draft.pause();
    draft.save({ text: `draft ${count}` });
  }
  expect([history().length, history().at(-1)]).toEqual([21, "before the Reset"]);
  expect(draft.item?.ancestors).toHaveLength(2);
  forget(store, draft.key, draft.erased ?? {});
  expect(history()).not.toContain("before the Reset");
});

test("drafts give up their room to current work, and a Reset with no room loses nothing", () => {
  const { store, draft, fillUp, reopen } = newDraft();
  const lasting = () => earlierVersions(reopen(), draft.key).map(({ item }) => item.text?.[0]);
  for (const letter of "abc") draft.save({ text: letter.repeat(1000) });
  expect(lasting()).toEqual(["b", "a"]);
  fillUp(2500);
  expect(draft.save({ text: "d".repeat(2000) })).toBe(true);
  draft.reset();
  expect([draft.text, lasting(), store.unsaved.size]).toEqual(["book", ["d"], 0]);
});

test("with no room for History, a Reset changes nothing", () => {
  const { store, draft, fillUp, reopen, storage } = newDraft();
  draft.save({ text: "an essay" });
  fillUp(Object.values(storage).join("").length);
  expect([draft.reset(), draft.delete(), store.unsaved.size]).toEqual([false, false, 0]);
  expect(reopen().get(draft.key)?.text).toBe("an essay");
  draft.save({ text: "an essay, and more" });
  expect([draft.reset(), draft.text]).toEqual([false, "an essay, and more"]);
  expect(reopen().get(draft.key)?.text).toBe("an essay");
});

test("a paragraph that is taken out letter by letter is kept as a draft", () => {
  const { draft, history } = newDraft();
  const long = "a paragraph that took a long while";
  for (let length = long.length; length >= 0; length--) draft.save({ text: long.slice(0, length) });
  expect(history()).toEqual([long]);
});

test("a verdict holds again when a slip is taken back", () => {
  const { draft } = newDraft();
  draft.save({ text: "mine" });
  draft.judge("mine", RIGHT);
  for (const text of ["mine9", "mine99", "mine9", "mine"]) draft.save({ text });
  expect(draft.item).toMatchObject(RIGHT);
});

test("of two tabs that write at once, the one whose text was overwritten asks", () => {
  const { store, draft, storage } = newDraft();
  const elsewhere = newDraft();
  draft.save({ text: "here" });
  elsewhere.draft.save({ text: "there" });
  storage.setItem("wrmc/1/cell/a", JSON.stringify(elsewhere.draft.item));
  draft.follow();
  expect([draft.text, rivalsOf(store, draft.key)[0]?.item.text]).toEqual(["there", "here"]);
});

test("a new edition keeps an edit, but not a verdict on the earlier starter", () => {
  const { store, draft } = newDraft("cell/a", "new");
  store.set("cell/a", { text: "mine", original: "old" });
  expect(draft.text).toBe("mine");
  store.set("cell/a", { text: "old", original: "old", verdict: "wrong" });
  expect([draft.text, draft.item]).toEqual(["new", null]);
});
