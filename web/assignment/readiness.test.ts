import { expect, test } from "vitest";
import { readiness, type Check } from "./readiness";

const CLEAN: Check = { findings: [], isComplete: true };
const LIMIT = 25 * 2 ** 20;

test("a whole check with no finding is ready, up to the grader's limit", () => {
  expect(readiness(CLEAN, LIMIT)).toMatchObject({ isReady: true, remarks: [] });
});

test("a check that was skipped finds no fault, and does not say ready", () => {
  const result = readiness({ ...CLEAN, isComplete: false, isSkipped: true }, 0);
  expect(result).toMatchObject({ isReady: false, isUnknown: true, remarks: [] });
  expect(result.advice).toMatch("You skipped the check");
});

test.each([
  [{ findings: ["q1 fails"] }, 0, "q1 fails", "Put these right"],
  [{ isComplete: false }, 0, "did not reach the end", "Put these right"],
  [{ isComplete: false, isSkipped: true, findings: ["q1 fails"] }, 0, "q1 fails", "You skipped"],
  [{}, LIMIT + 1, "over 25 MB", "Put these right"],
  [{ unchecked: "q2 needs SciPy" }, 0, "needs SciPy", "No fault was found in the rest"],
])("%j at %i bytes is not ready", (change, bytes, remark, advice) => {
  expect(readiness({ ...CLEAN, ...change }, bytes)).toEqual({
    isReady: false,
    isUnknown: "unchecked" in change,
    remarks: [expect.stringContaining(remark)],
    advice: expect.stringContaining(advice),
  });
});
