import { expect, test } from "vitest";
import { judgeChoice } from "./choice";

test.each([
  [null, 0, "Explanation (make your prediction first)"],
  [{ choice: null }, 0, "Explanation"],
  [{ choice: "Less" }, 1, "Explanation: you chose 1, but read on"],
  [{ choice: "More" }, 2, "Explanation: you chose 2, rightly"],
  [{ choice: "Dropped since" }, 0, "Explanation: you chose “Dropped since”"],
])("%j is choice %i", (item, number, heading) => {
  expect(judgeChoice(item, ["Less", "More"], 2)).toEqual({ number, heading });
});
