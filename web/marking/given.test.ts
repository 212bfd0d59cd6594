import { expect, test } from "vitest";
import { changed, type Given, partsChanged, withRemarkToggled } from "./given";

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
  const parts = partsChanged({ old: [1, "Old", []], new: mine });
  expect(changed([2, "Theirs", ["t"]], parts)).toEqual(merged);
});

test("a mark that was confirmed counts as changed", () => {
  const given: Given = [1, "Old", ["m"]];
  expect(partsChanged({ old: given, new: given, confirms: true })).toEqual({
    mark: 1,
    remarks: ["m"],
  });
});
