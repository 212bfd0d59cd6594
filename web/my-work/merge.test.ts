import { expect, test } from "vitest";
import { decide, reportOn } from "./merge";

test.each([
  [undefined, { text: "a", at: 1 }, "take"],
  [{ text: "a", at: 1 }, { text: "a", at: 2 }, "take"],
  [{ text: "a", at: 2 }, { text: "a", at: 1 }, "same"],
  [{ text: "a", at: 1 }, { text: "b", at: 2 }, "replace"],
  [{ text: "a", at: 2 }, { text: "b", at: 1 }, "ask"],
  [{ text: "a", at: 1 }, { text: "b", at: 1 }, "ask"],
  [{ text: "a" }, { text: "b", at: 2 }, "ask"],
  [{ text: "a", at: 1 }, { text: "b" }, "ask"],
])("mine %j and the file's %j: %s", (mine, theirs, decision) => {
  expect(decide("cell/a", mine, theirs)).toBe(decision);
});

test("nobody is asked about the record of an earlier download", () => {
  expect(decide("download/ps1", { at: 9e9 }, { at: 1 })).toBe("ignore");
});

test.each([
  [{}, "3 of its 3 items.", false],
  [{ restored: 1 }, "1 of its 3 items. The rest were here already.", false],
  [{ restored: 1, asked: 2 }, "Choose below which to keep.", false],
  [{ missingPhotos: 2 }, "Photographs that the file lacks: 2.", true],
  [{ refused: 1, missingPhotos: 2 }, "would not take 1. Keep the file.", true],
])("the report on %j ends %j", (change, ending, isFault) => {
  const tally = { items: 3, restored: 3, refused: 0, asked: 0, missingPhotos: 0, ...change };
  const report = reportOn("work.json", tally);
  expect([report.words.slice(-ending.length), report.isFault]).toEqual([ending, isFault]);
});
