import { expect, test } from "vitest";
import RELEASED from "../../tests/released/browser/frozen/caff4d0-work.json";
import { isWork } from "../store/kinds";
import { readWork, writeWork } from "./work-file";

const fileWith = (change: object) => JSON.stringify({ ...RELEASED, ...change });

test("a file that caff4d0 saved is read whole, and written the same", () => {
  const work = readWork(fileWith({}));
  expect(JSON.parse(writeWork(work, new Date(RELEASED.saved)))).toEqual(RELEASED);
});

test.each([
  [fileWith({}).slice(0, -9), "cut short"],
  ["", "cut short"],
  ["null", "not made by"],
  ['{"cells": []}', "it is a notebook"],
  [fileWith({ format: 2 }), "later edition"],
  [fileWith({ format: "1" }), "damaged"],
  [fileWith({ items: [] }), "damaged"],
  [fileWith({ items: { "cell/a": { page: "p", text: 3 } } }), "damaged"],
  [fileWith({ photos: { a: "https://a.invalid/b.png" } }), "damaged"],
])("bad file %# is refused, with its cause", (text, cause) => {
  expect(() => readWork(text)).toThrow(cause);
});

test.each([
  ["cell/ps1/q1", { page: "p", text: "" }, true],
  ["cell/a", { text: "x" }, false],
  ["cell/a", { page: "p", text: "x", pictures: { a: 1 } }, false],
  ["own/a", { page: "p", text: "x", after: "", order: -1 }, true],
  ["own/a", { page: "p", text: "x", after: "b" }, false],
  ["prediction/a", { choice: null }, true],
  ["prediction/a", {}, false],
  ["tick/a", { done: "yes" }, false],
  ["download/ps1", { ready: true }, false],
  ["workbench", null, false],
  ["erased/cell/a", { page: "p", text: "x" }, false],
  ["constructor/a", {}, false],
])("%s holding %j is work: %j", (name, item, expected) =>
  expect(isWork(name, item)).toBe(expected),
);
