import { expect, test } from "vitest";
import { caughtUp, deductionText } from "./remarks";
import { remark } from "./testing/examples";

test("marks given back are written with a plus, since the server reads -2 as 2 off", () => {
  const texts = [1.5, 0, -2].map((deduction) => deductionText(remark("b", { deduction })));
  expect(texts).toEqual(["1.5", "0", "+2"]);
});

test.each([
  [
    ["Mine", "1"],
    ["Mine", "3"],
  ],
  [
    ["Old", "2"],
    ["Theirs", "2"],
  ],
] as const)("after a change elsewhere, the boxes %j become %j", ([words, deduction], expected) => {
  const opened = remark("b", { words: "Old", deduction: 1 });
  const latest = remark("b", { words: "Theirs", deduction: 3 });
  const texts = caughtUp({ words, deduction, public: false }, opened, latest);
  expect([texts.words, texts.deduction]).toEqual(expected);
});
