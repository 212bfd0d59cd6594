import { expect, test } from "vitest";
import { linkTo, readLink } from "./link";

const LIMITS = { alpha: { min: "0.1", max: "2" }, m: { min: "1", max: "6" } };
const LINK = "#pi=1,2&Q=1/4,0.75;1,0&f=3,-1e1&alpha=1.25&m=3";

test("a chain goes into a link, and comes out as it would be typed", () => {
  const numbers = {
    pi: [["1", "2"]],
    Q: [
      ["1/4", "0.75"],
      ["1", "0"],
    ],
    f: [["3", "-1e1"]],
  };
  expect(linkTo(numbers, { alpha: 1.25, m: 3 })).toBe(LINK);
  const typed = { pi: "1 2", Q: "1/4 0.75\n1 0", f: "3 -1e1", alpha: "1.25", m: "3" };
  expect(readLink(LINK, LIMITS)).toEqual(typed);
});

test.each(["", "#what-you-get"])("%j holds no chain", (hash) => {
  expect(readLink(hash, LIMITS)).toBe("none");
});

test.each([
  ["1,2", "print(1)"],
  ["1,2", "1".repeat(5001)],
  ["&m=3", ""],
  ["m=3", "m=7"],
  ["1.25", "1,2"],
])("damage %# is refused", (part, damage) => {
  expect(readLink(LINK.replace(part, damage), LIMITS)).toBe("damaged");
});
