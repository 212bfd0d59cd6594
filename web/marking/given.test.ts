import { expect, test } from "vitest";
import { changeIn, type Given, withChange, withRemarkToggled } from "./given";

test("a remark is applied in order, and taken off", () => {
  expect(withRemarkToggled([1, "Hm", ["c"]], "b")).toEqual([1, "Hm", ["b", "c"]]);
  expect(withRemarkToggled([1, "Hm", ["b", "c"]], "b")).toEqual([1, "Hm", ["c"]]);
});

test.each<[string, Given, Given]>([
  ["the mark", [3, "Old", []], [3, "Theirs", ["t"]]],
  ["an emptied mark", [null, "Old", []], [null, "Theirs", ["t"]]],
  ["the comment", [1, "Mine", []], [2, "Mine", ["t"]]],
  ["a remark, without the mark that it found", [1, "Old", ["m"]], [2, "Theirs", ["m", "t"]]],
  ["a remark that is to decide the mark", [null, "Old", ["m"]], [null, "Theirs", ["m", "t"]]],
])("Save mine saves only %s", (_, mine, merged) => {
  const change = changeIn({ old: [1, "Old", []], new: mine });
  expect(withChange([2, "Theirs", ["t"]], change)).toEqual(merged);
});

test("Save mine brings no remark that the earlier work already had", () => {
  const change = changeIn({ old: [null, "", ["b", "c"]], new: [null, "", ["b", "m"]] });
  expect(withChange([null, "", ["c"]], change)).toEqual([null, "", ["m"]]);
});

test("a mark that was confirmed counts as changed", () => {
  const given: Given = [1, "Old", ["m"]];
  const change = changeIn({ old: given, new: given, confirms: true });
  expect(change).toEqual({ mark: 1, applied: ["m"], takenOff: [] });
});
