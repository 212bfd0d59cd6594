import { expect, test } from "vitest";
import { memoryStorage } from "./memory";
import { Store } from "./store";
import { testStore } from "./testing";

test("an item is JSON under its key of format 1, and other keys are left alone", () => {
  const { store, storage } = testStore();
  storage.setItem("theme", "dark");
  expect(store.set("tick/a", { done: true })).toBe(true);
  expect(storage.getItem("wrmc/1/tick/a")).toBe('{"done":true}');
  expect([store.names(), store.names("cell/")]).toEqual([["tick/a"], []]);
});

test("a damaged item reads as missing", () => {
  const { store, storage } = testStore();
  storage.setItem("wrmc/1/cell/a", "{");
  expect([store.get("cell/a"), store.entries()]).toEqual([null, []]);
});

test("what a full storage refuses is said to be unsaved, and lasts for the visit", () => {
  const { store, fillUp, reopen } = testStore();
  store.set("cell/a", { text: "old" });
  fillUp();
  expect(store.set("cell/a", { text: "new" })).toBe(false);
  expect(store.entries()).toEqual([["cell/a", { text: "new" }]]);
  expect(reopen().get("cell/a")).toEqual({ text: "old" });
  store.remove("cell/a");
  expect([store.get("cell/a"), store.unsaved.size]).toEqual([null, 0]);
});

test("a stand-in for refused storage never claims to keep anything", () => {
  const store = new Store(memoryStorage(), false);
  expect([store.set("cell/a", { text: "x" }), store.unsaved.size]).toEqual([false, 1]);
});
