import { expect, test } from "vitest";
import { moveFor, type Focus } from "./keys";

test.each<[string, Focus, number]>([
  [" ", "other", 1],
  ["PageUp", "button", -1],
  ["End", "other", Infinity],
  ["a", "other", 0],
  [" ", "button", 0],
  ["PageDown", "slider", 0],
  ["ArrowRight", "dragged slider", 0],
  ["PageDown", "dragged slider", 1],
])("%j on a %s moves by %d", (key, focus, move) => expect(moveFor(key, focus)).toBe(move));
