import { expect, test } from "vitest";
import type { Item, Items } from "../store/items";
import { progressOf, tallyOf } from "./progress";

const edit = (at = 1, page = "ps1"): Item => ({ page, text: "mine", original: "", at });

test.each<[string, Item | undefined, boolean, string]>([
  ["cell/a", undefined, false, ""],
  ["cell/a", edit(), false, "Begun"],
  ["cell/a", { ...edit(), verdict: "wrong" }, false, "Not yet right"],
  ["cell/a", { ...edit(), verdict: "right" }, true, "Right"],
  ["tick/a", { done: false }, false, ""],
  ["tick/a", { done: true }, true, ""],
  ["prediction/a", undefined, false, ""],
  ["prediction/a", { choice: null }, false, "Skipped"],
  ["prediction/a", { choice: "It\n grows" }, true, "You chose: It grows"],
])("%s holding %j", (key, item, isDone, words) => {
  expect(progressOf({ key, page: "p" }, item ? { [key]: item } : {})).toEqual({ isDone, words });
});

const READY = { "cell/ps1/q1": edit(1), "download/ps1": { page: "ps1", at: 2, ready: true } };

test.each<[Items, boolean, string]>([
  [{}, false, ""],
  [{ "cell/ps1/q1": edit() }, false, "1 of 2 answered"],
  [READY, true, "1 of 2 answered; downloaded, and ready to hand in"],
  [
    { ...READY, "cell/ps2/q1": edit(3, "ps2") },
    true,
    "1 of 2 answered; downloaded, and ready to hand in",
  ],
  [{ ...READY, "own/a": edit(3) }, false, "1 of 2 answered; changed since it was downloaded"],
  [{ "download/ps1": { at: 2, ready: false } }, false, "downloaded, but not ready"],
])("an assignment with %j", (items, isDone, words) => {
  const task = { key: "download/ps1", page: "ps1", answers: ["cell/ps1/q1", "cell/ps1/q2"] };
  expect(progressOf(task, items)).toEqual({ isDone, words });
});

test("a page's tally counts its tasks, and its other edits apart from them", () => {
  const tasks = ["cell/exercise", "tick/a"].map((key) => ({ key, page: "p" }));
  const items: Items = {
    "cell/exercise": { ...edit(1, "p"), verdict: "right" },
    "cell/other": edit(1, "p"),
    "cell/elsewhere": edit(1, "q"),
    "own/a": edit(1, "p"),
    "own/b": edit(1, "p"),
    "own/empty": { page: "p", text: "" },
  };
  expect(tallyOf("p", tasks, items)).toBe("1 of 2 done; 1 cell edited; 2 cells of your own");
});
