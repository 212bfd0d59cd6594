import { expect, test } from "vitest";
import { type Action, actionFor, type Focus, type KeyPress } from "./keys";
import { remark } from "./testing/examples";
import { keyPress } from "./testing/fake-tab";

test.each<[Focus, string, Partial<KeyPress>, Action | undefined]>([
  ["mark", "Enter", {}, "saveAndGoOn"],
  ["mark", "Enter", { isComposing: true }, undefined],
  ["mark", "Escape", {}, "dropMark"],
  ["mark", "ArrowUp", {}, "previous"],
  ["mark", "PageDown", {}, "scrollDown"],
  ["mark", "3", {}, undefined],
  ["mark", "b", {}, "typeLetter"],
  ["mark", ".", {}, "typeLetter"],
  ["mark", "b", { altKey: true }, undefined],
  ["mark", "b", { ctrlKey: true }, undefined],
  ["mark", "/", {}, "search"],
  ["mark", "z", { ctrlKey: true }, "undo"],
  ["mark", "Z", { metaKey: true }, "undo"],
  ["mark", "Z", { ctrlKey: true, shiftKey: true }, undefined],
  ["comment", "Enter", {}, "saveAndGoOn"],
  ["comment", "Enter", { shiftKey: true }, undefined],
  ["comment", "z", { ctrlKey: true }, undefined],
  ["comment", "+", {}, undefined],
  ["progress", "Enter", {}, "goToUnmarked"],
  ["progress", "ArrowDown", {}, "next"],
  ["progress", "b", {}, undefined],
  ["remarks", "b", {}, "toggleRemark"],
  ["remarks", "Enter", {}, undefined],
  ["elsewhere", "b", {}, undefined],
  ["elsewhere", "+", {}, "newRemark"],
  ["own keys", "+", {}, undefined],
  ["own keys", "z", { ctrlKey: true }, undefined],
])("in %s, %s with %j does %s", (focus, key, more, action) => {
  const situation = {
    focus,
    remark: key === "b" ? remark(key) : undefined,
    isInMiddleOfMark: false,
  };
  expect(actionFor(keyPress(key, more), situation)).toBe(action);
});

test("in the middle of a mark, / and + are only typed", () => {
  const situation = { focus: "mark", remark: undefined, isInMiddleOfMark: true } as const;
  const actions = ["/", "+", "Enter"].map((key) => actionFor(keyPress(key), situation));
  expect(actions).toEqual([undefined, undefined, "saveAndGoOn"]);
});
