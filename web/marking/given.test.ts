import { expect, test } from "vitest";
import { type Given, mineOver, withRemarkToggled } from "./given";

test("a remark is applied in order, and taken off", () => {
  expect(withRemarkToggled([1, "Hm", ["c"]], "b")).toEqual([1, "Hm", ["b", "c"]]);
  expect(withRemarkToggled([1, "Hm", ["b", "c"]], "b")).toEqual([1, "Hm", ["c"]]);
});

test.each<[string, Given, Given]>([
  ["the mark", [3, "Old", []], [3, "Theirs", ["t"]]],
  ["an emptied mark", [null, "Old", []], [null, "Theirs", ["t"]]],
  ["the comment", [1, "Mine", []], [2, "Mine", ["t"]]],
  ["remarks, with the mark that they went with", [1, "Old", ["m"]], [1, "Theirs", ["m"]]],
])("Save mine overwrites only %s", (_, mine, merged) => {
  expect(mineOver([2, "Theirs", ["t"]], { old: [1, "Old", []], new: mine })).toEqual(merged);
});
