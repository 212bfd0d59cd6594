import { expect, test } from "vitest";
import { grouped, type Part } from "./grouping";

function slides(...parts: (number | Partial<Part>)[]) {
  const plain = { lines: 0, goesOn: false, isTableRow: false };
  const whole = parts.map((x) => ({ ...plain, ...(typeof x === "number" ? { lines: x } : x) }));
  return grouped(whole, 13).map((group) => group.map(({ lines }) => lines));
}

test("slides are of about equal length", () => {
  expect(slides(4, 4, 4)).toEqual([[4, 4, 4]]);
  expect(slides(4, 4, 4, 4)).toEqual([
    [4, 4],
    [4, 4],
  ]);
});

test("a slide stretches a little for the rest of a sentence, or a short ending", () => {
  expect(slides(10, 4)).toEqual([[10], [4]]);
  expect(slides(10, { lines: 4, goesOn: true })).toEqual([[10, 4]]);
  expect(slides(10, { lines: 6, goesOn: true })).toEqual([[10], [6]]);
  expect(slides(12, 2)).toEqual([[12, 2]]);
});

test("a short lead-in stays with what follows, but a table's row is no lead-in", () => {
  expect(slides(2, 13)).toEqual([[2, 13]]);
  expect(slides(2, { lines: 13, isTableRow: true })).toEqual([[2], [13]]);
});
