import { expect, test } from "vitest";
import { edit, mark, remark } from "./testing/examples";
import { stepsAfter } from "./undo";

const begun = edit("ann/why", [null, "Say", []]);

test("a comment that was saved in parts is one step", () => {
  const more = edit("ann/why", [null, "Say why", []], { old: begun.new });
  expect(stepsAfter([begun], more)).toEqual([{ ...begun, new: more.new }]);
});

test.each([
  ["another student's comment", edit("bob/why", [null, "Hm", []])],
  ["another question's comment", edit("ann/how", [null, "Hm", []])],
  [
    "a comment over another tab's mark",
    edit("ann/why", [3, "Say why", []], { old: [3, "Say", []] }),
  ],
  ["a confirmation", edit("ann/why", begun.new, { old: begun.new, confirms: true })],
  ["a mark", edit("ann/why", [3, "Say", []], { old: begun.new })],
  ["a remark applied", edit("ann/why", [null, "Say", ["id-b"]], { old: begun.new })],
])("%s is a step of its own", (_, next) => {
  expect(stepsAfter([begun], next)).toEqual([begun, next]);
});

test("a comment joins no step of another kind", () => {
  for (const last of [
    edit("ann/why", mark(3)),
    { id: "1", remark: remark("b"), old: remark("b"), count: 0 },
  ]) {
    expect(stepsAfter([last], begun)).toEqual([last, begun]);
  }
});
