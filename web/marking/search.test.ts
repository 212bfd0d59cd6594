import { expect, test } from "vitest";
import { search } from "./search";
import { people, student } from "./testing/examples";

const CLASS = {
  ...people([
    student("ab12", { name: "Été, Søren" }),
    student("ab1", { name: "O’Neil, Søren", ids: ["777"] }),
    student("cd3", { name: "Strauß, Łucja" }),
  ]),
  absent: [{ label: "cd34", name: "Strauss, Max" }],
};

test.each([
  ["soren ETE", ["ab12"], [], "ab12"],
  ["o'neil, s", ["ab1"], [], "ab1"],
  ["lucja", ["cd3"], [], "cd3"],
  ["777", ["ab1"], [], "ab1"],
  ["soren", ["ab12", "ab1"], [], undefined],
  [" AB1 ", ["ab1", "ab12"], [], "ab1"],
  ["strauss", ["cd3"], ["cd34"], undefined],
  ["cd3", ["cd3"], ["cd34"], "cd3"],
  ["nobody", [], [], undefined],
])("%j finds %j, and the absent %j, and means %s", (typed, students, absent, meant) => {
  const found = search(CLASS, typed);
  expect(found.students.map(({ label }) => label)).toEqual(students);
  expect(found.absent.map(({ label }) => label)).toEqual(absent);
  expect(found.meant?.label).toBe(meant);
});
