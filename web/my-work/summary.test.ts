import { expect, test } from "vitest";
import { summaryOf } from "./summary";

test("every item of the file is accounted for", () => {
  expect(summaryOf("a.json", { a: "added" }, 0)).toBe("Restored from a.json: 1 of its 1 item.");
  const fates = { a: "removed", b: "same", c: "older", d: "rival", e: "refused" } as const;
  expect(summaryOf("a.json", fates, 2).split(". ")).toEqual([
    "Restored from a.json: 1 of its 5 items",
    "This browser's storage had no room for 1 item",
    "Keep the file",
    "Photographs that the file lacks: 2",
    "Choose below between two versions of 1 item",
    "This browser has newer work on 1 item",
    "1 item needed no change.",
  ]);
});
