import { expect, test } from "vitest";
import { parseMark, problemWith } from "./typed-mark";

test.each([
  [" ", null],
  ["0", 0],
  [" 2.5 ", 2.5],
  ["2,5", 2.5],
  [".5", 0.5],
  ["1.", 1],
  ["-1", -1],
  ["３．５", 3.5],
])("%j is the mark %s", (text, mark) => {
  expect(parseMark(text)).toBe(mark);
});

test.each([".", "3/4", "½", "1e1", "0x1", "+1", "1 2", "1.2.3", "Infinity"])(
  "%j is no number",
  (text) => {
    expect(parseMark(text)).toBeNaN();
  },
);

test("a mark is from nothing to full marks", () => {
  for (const mark of [null, 0, 4]) expect(problemWith(mark, 4)).toBe("");
  for (const mark of [-0.5, 4.5])
    expect(problemWith(mark, 4)).toBe("The mark is not between 0 and 4.");
  expect(problemWith(NaN, 4)).toBe("The mark is not a number.");
});
