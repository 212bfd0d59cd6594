import { expect, test } from "vitest";
import { linkToCell, type CellCode, type Kind } from "../python/messages";
import { fingerprint } from "./freshness";
import { judgementOf, outcomeAfter, outcomeAtStart, storedVerdict } from "./verdicts";

const cells: CellCode[] = [{ id: "1", kind: "exercise", source: "x", original: "", within: "" }];

function judged(isTest: boolean, ...messages: [Kind, string][]) {
  const start = outcomeAtStart(isTest);
  const outcome = messages.reduce((so, [kind, text]) => outcomeAfter(so, kind, text), start);
  return judgementOf(outcome, cells);
}

test("a Check stores its verdict, with its feedback in plain words and what it rests on", () => {
  const feedback = `Not yet. See ${linkToCell("7", "a cell above")}.`;
  expect(
    judged(false, ["basis", '{"uses": ["1"]}'], ["feedback", feedback], ["verdict", "wrong"]),
  ).toEqual({
    verdict: "wrong",
    feedback: "Not yet. See a cell above.",
    basis: fingerprint(cells),
    uses: ["1"],
  });
});

test("a plain Run judges nothing, even if it fails", () => {
  expect(judged(false, ["stdout", "3"], ["error", "NameError"])).toBeNull();
});

test("a test is right unless it raises an error, whose last line is its feedback", () => {
  expect(judged(true, ["stdout", "3"])?.verdict).toBe("right");
  expect(
    judged(true, ["basis", '{"uses": ["1"]}'], ["error", "Line 1\nAssertionError\n"]),
  ).toMatchObject({
    verdict: "wrong",
    feedback: "Not yet. AssertionError",
    uses: undefined,
  });
});

test("a test that is stopped has not passed", () => {
  expect(judged(true, ["stopped", "Stopped."])).toBeNull();
});

test("a stored verdict counts only for its own edition of the exercise", () => {
  const item = { text: "x", original: "old", verdict: "right" } as const;
  expect([storedVerdict(item, "old"), storedVerdict(item, "new")]).toEqual(["right", undefined]);
});
