import { expect, test } from "vitest";
import { appliesRemark, currentRun, endsRun } from "./letters";
import { remark } from "./testing/examples";

test("a run goes on for two seconds after its last letter", () => {
  const last = { letters: "b", edits: [], time: 1000, before: { remarks: [], stale: true } };
  const now = { remarks: ["id-b"], stale: false };
  expect(currentRun(last, 3000, now)).toBe(last);
  expect(currentRun(last, 3001, now)).toMatchObject({ letters: "", edits: [], before: now });
});

test("digits and commands end a run, and what may be in a sentence does not", () => {
  const keys = ["a", "É", " ", ",", "_", "Shift", "3", "３", "+", "/", "Enter"];
  expect(keys.filter(endsRun)).toEqual(["3", "３", "+", "/", "Enter"]);
});

test("a remark's letter applies it, unless the box holds a word", () => {
  expect(["", "2", "x"].map((inBox) => appliesRemark(remark("b"), inBox))).toEqual([
    true,
    true,
    false,
  ]);
  expect(appliesRemark(undefined, "")).toBe(false);
});
