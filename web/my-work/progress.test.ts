import { expect, test } from "vitest";
import { fingerprint } from "../cells/freshness";
import { workDigest } from "../store/downloads";
import type { Item, Items, Verdict } from "../store/items";
import { progressOf, tallyOf, type BookCell } from "./progress";

const edit = (text = "mine", page = "ps1"): Item => ({ page, text, original: "book" });

const CODE: BookCell[] = [
  { id: "top", kind: "cell", original: "book" },
  { id: "earlier", kind: "exercise", original: "book" },
  { id: "a", kind: "exercise", original: "book" },
  { id: "below", kind: "cell", original: "book" },
];

function judged(verdict: Verdict): Item {
  const basis = { uses: ["top", "a"], borrows: ["k"] };
  const cells = CODE.slice(0, 3).map((cell) => ({
    ...cell,
    within: "",
    source: cell.id === "a" ? "mine" : "book",
  }));
  return { ...edit("mine", "p"), ...basis, verdict, basis: fingerprint(cells, basis) };
}

const RIGHT = { "cell/a": judged("right") };
const STALE = "Out of date: check it again";

test.each<[string, Items, boolean, string]>([
  ["cell/a", {}, false, ""],
  ["cell/a", { "cell/a": edit() }, false, "Begun"],
  ["cell/a", { "cell/a": edit("book") }, false, ""],
  ["cell/a", { "cell/a": judged("wrong") }, false, "Not yet right"],
  ["cell/a", RIGHT, true, "Right"],
  ["cell/a", { ...RIGHT, "cell/below": edit(), "cell/earlier": edit("kk = 5") }, true, "Right"],
  ["cell/a", { ...RIGHT, "cell/top": edit() }, false, STALE],
  ["cell/a", { ...RIGHT, "cell/earlier": edit("k = 5") }, false, STALE],
  ["cell/a", { "cell/a": { ...judged("right"), original: "an earlier edition" } }, false, "Begun"],
  ["tick/a", { "tick/a": { done: false } }, false, ""],
  ["tick/a", { "tick/a": { done: true } }, true, ""],
  ["prediction/a", {}, false, ""],
  ["prediction/a", { "prediction/a": { choice: null } }, false, "Skipped"],
  ["prediction/a", { "prediction/a": { choice: null, deleted: true } }, false, ""],
  ["prediction/a", { "prediction/a": { choice: "It\n grows" } }, true, "You chose: It grows"],
])("%s, case %#", (key, items, isDone, words) => {
  expect(progressOf({ key, page: "p", code: CODE }, items)).toEqual({ isDone, words });
});

const WORK = { "cell/ps1/q1": edit() };
const DOWNLOAD = { page: "ps1", at: 2, ready: true, digest: workDigest("ps1", WORK) };
const READY = { ...WORK, "download/ps1": DOWNLOAD };
const downloadWith = (fields: Item) => ({ ...WORK, "download/ps1": { ...DOWNLOAD, ...fields } });
const rival = { entries: [{ item: edit("theirs"), reason: "from-file" as const }] };

test.each<[Items, string]>([
  [{}, ""],
  [{ "cell/ps1/q1": edit("") }, ""],
  [WORK, "1 of 2 answered"],
  [READY, "1 of 2 answered; downloaded, and ready to hand in"],
  [
    { ...READY, "cell/ps2/q1": edit("x", "ps2"), "cell/ps1/q2": edit("book"), "own/a": edit("") },
    "1 of 2 answered; downloaded, and ready to hand in",
  ],
  [{ ...READY, "own/a": edit() }, "1 of 2 answered; changed since it was downloaded"],
  [{ ...READY, "cell/ps1/q1": edit("book") }, "changed since it was downloaded"],
  [{ ...READY, "history/cell/ps1/q1": rival }, "1 of 2 answered; two versions to choose between"],
  [downloadWith({ ready: false }), "1 of 2 answered; downloaded, but not ready"],
  [
    downloadWith({ ready: false, unchecked: true }),
    "1 of 2 answered; downloaded, but not fully checked",
  ],
  [
    downloadWith({ digest: undefined }),
    "1 of 2 answered; downloaded once, perhaps not as it is now: download it again",
  ],
])("an assignment, case %#", (items, words) => {
  const questions = ["q1", "q2"].map((id) => ({ id, blank: "book" }));
  const isDone = words.endsWith("ready to hand in");
  expect(progressOf({ key: "download/ps1", page: "ps1", questions }, items)).toEqual({
    isDone,
    words,
  });
});

test("a page's tally counts its tasks, and its other edits apart from them", () => {
  const tasks = ["cell/a", "tick/a"].map((key) => ({ key, page: "p", code: CODE }));
  const items: Items = {
    ...RIGHT,
    "cell/other": edit("x", "p"),
    "cell/reset": edit("book", "p"),
    "cell/elsewhere": edit("x", "q"),
    "own/a": edit("x", "p"),
    "own/b": edit("x", "p"),
    "own/empty": { page: "p", text: "" },
  };
  expect(tallyOf("p", tasks, items)).toBe("1 of 2 done; 1 cell edited; 2 cells of your own");
});
