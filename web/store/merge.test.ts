import { expect, test } from "vitest";
import { digestOf } from "../shared/digest";
import { workDigest } from "./downloads";
import { Draft } from "./draft";
import { earlierVersions, rivalsOf } from "./history";
import type { Items } from "./items";
import { isWork } from "./kinds";
import { merge } from "./merge";
import { choose, revise } from "./revise";
import { testStore } from "./testing";

const NAME = "cell/a";

function computer() {
  const { store, fillUp } = testStore();
  const draft = () => new Draft(store, "page", NAME, "book");
  return {
    store,
    fillUp,
    draft,
    type: (text: string) => draft().save({ text }),
    file: (): Items => Object.fromEntries(store.entries().filter((entry) => isWork(...entry))),
    restore: (items: Items) => merge(store, items)[NAME],
    rivals: () => rivalsOf(store, NAME).map(({ item }) => item),
    history: () => earlierVersions(store, NAME).map(({ item }) => item.text),
  };
}

function twoComputers() {
  const [a, b] = [computer(), computer()];
  a.type("first");
  b.restore(a.file());
  return { a, b };
}

test("a later version arrives whatever its clock said, and an earlier one does not", () => {
  const { a, b } = twoComputers();
  const early = a.file();
  b.type("second");
  expect(a.restore({ [NAME]: { ...b.file()[NAME], at: 1 } })).toBe("replaced");
  expect(a.restore({ [NAME]: { ...early[NAME], at: 1e14 } })).toBe("older");
  expect([a.draft().text, a.history()]).toEqual(["second", ["first"]]);
});

test("a Check is no change, and its verdict travels with the same text", () => {
  const { a, b } = twoComputers();
  a.draft().judge("first", { verdict: "wrong", feedback: "", basis: 0 });
  expect([b.restore(a.file()), b.draft().item?.verdict]).toEqual(["same", "wrong"]);
  b.type("mended");
  expect([b.restore(a.file()), b.draft().text]).toEqual(["older", "mended"]);
});

test.each([true, false])(
  "a change on both is asked about once (the file's chosen: %j)",
  (takes) => {
    const { a, b } = twoComputers();
    a.type("mine");
    b.type("theirs");
    expect([a.restore(b.file()), a.restore(b.file())]).toEqual(["rival", "rival"]);
    expect([a.draft().text, a.rivals().length]).toEqual(["mine", 1]);
    choose(a.store, NAME, a.rivals()[0] ?? {}, takes);
    const [chosen, other] = takes ? ["theirs", "mine"] : ["mine", "theirs"];
    a.restore(b.file());
    b.restore(a.file());
    expect([a.draft().text, b.draft().text, a.rivals(), b.rivals()]).toEqual([
      chosen,
      chosen,
      [],
      [],
    ]);
    expect(a.history()).toContain(other);
  },
);

test("a Reset travels, and an old file does not take it back", () => {
  const { a, b } = twoComputers();
  const early = a.file();
  b.draft().reset();
  expect([a.restore(b.file()), a.restore(early)]).toEqual(["removed", "older"]);
  expect([a.draft().text, a.history()]).toEqual(["book", ["first"]]);
});

test("the same text, typed on both, needs no question at the next change", () => {
  const [a, b] = [computer(), computer()];
  a.type("same");
  b.type("same");
  expect(a.restore(b.file())).toBe("same");
  b.type("next");
  expect(a.restore(b.file())).toBe("replaced");
});

test("work with no ancestry is asked about wherever it differs", () => {
  const a = computer();
  const old = (text: string, at: number) => ({
    [NAME]: { page: "page", original: "book", text, at },
  });
  expect(a.restore(old("one", 1))).toBe("added");
  expect([a.restore(old("one", 2)), a.restore(old("two", 3))]).toEqual(["same", "rival"]);
});

test("a version so old that it is forgotten is asked about", () => {
  const { a, b } = twoComputers();
  for (let visit = 0; visit < 250; visit++) a.type(`visit ${visit}`);
  expect([a.draft().item?.ancestors?.length, a.restore(b.file())]).toEqual([200, "rival"]);
});

test("a text stays if there is no room to keep it in History", () => {
  const { a, b } = twoComputers();
  b.type("second");
  a.fillUp();
  expect([a.restore(b.file()), a.draft().text]).toEqual(["refused", "first"]);
});

test("a new photograph under the same name is a change", () => {
  const a = computer();
  const withPhoto = (key: string) => ({
    [NAME]: {
      page: "page",
      text: "![](attachment:image.png)",
      pictures: { "image.png": key },
      version: key,
    },
  });
  expect([a.restore(withPhoto("one")), a.restore(withPhoto("two"))]).toEqual(["added", "rival"]);
});

test("an added cell that is here under another id is not doubled", () => {
  const { store } = computer();
  const cell = { page: "page", text: "x = 1", after: "a", order: 0 };
  store.set("own/here", cell);
  expect(merge(store, { "own/there": cell, "own/again": cell })).toEqual({
    "own/there": "same",
    "own/again": "added",
  });
});

test("a cleared prediction stays cleared", () => {
  const { store, file } = computer();
  revise(store, "prediction/a", { choice: "Yes" });
  const early = file();
  revise(store, "prediction/a", { choice: null, deleted: true });
  expect(merge(store, early)).toEqual({ "prediction/a": "older" });
});

test("of two downloads, the one that holds the merged work is kept", () => {
  const { a, b } = twoComputers();
  const download = ({ store, file }: typeof a) =>
    store.set("download/page", { page: "page", at: 1, digest: workDigest("page", file()) });
  download(a);
  const early = a.file();
  b.type("second");
  download(b);
  a.restore(b.file());
  a.restore(early);
  expect(a.store.get("download/page")?.digest).toBe(workDigest("page", a.file()));
});

test("a digest is FNV-1a, which stored work holds", () => {
  let hash = 0xcbf29ce484222325n;
  for (const letter of '"π, and foobar"')
    hash = BigInt.asUintN(64, (hash ^ BigInt(letter.charCodeAt(0))) * 0x100000001b3n);
  expect(digestOf("π, and foobar")).toBe(hash.toString(16).padStart(16, "0"));
});
