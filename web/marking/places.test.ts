import { expect, test } from "vitest";
import { findPlace, firstPlace, nextToMark, placeAfterEnter } from "./places";
import { at, mark, marksWith, named, people, student } from "./testing/examples";

const marked = (...answers: string[]) =>
  marksWith(Object.fromEntries(answers.map((answer) => [answer, { given: mark(1) }])));
const WHY = ["ann/why", "bob/why", "cat/why"];
const HOW = ["ann/how", "bob/how", "cat/how"];

test.each([
  [{ student: "2", label: "solo", question: "why" }, "2/why"],
  [{ student: "gone", label: "solo", question: "why" }, undefined],
  [{ student: "1", label: "twin", question: "gone" }, undefined],
  [{ question: "" }, undefined],
])("%j is at %s", (name, place) => {
  const students = ["twin", "twin", "solo"].map((label, index) =>
    student(`${index + 1}`, { label }),
  );
  expect(named(findPlace(people(students), name))).toBe(place);
});

test.each([
  ["ann/why", [], "bob/why"],
  ["bob/why", ["cat/why"], "ann/why"],
  ["bob/why", ["ann/why", "cat/why"], "bob/why"],
  ["bob/why", WHY, "ann/how"],
  ["bob/how", HOW, "ann/why"],
  ["bob/why", [...WHY, ...HOW], undefined],
])("after %s, with %j marked, comes %s", (from, done, next) => {
  const marks = marked(...done);
  expect(named(nextToMark(marks, at(marks, from)))).toBe(next);
});

test("the page opens at the first answer that waits, or else at the first written one", () => {
  expect(named(firstPlace(marked("ann/why")))).toBe("bob/why");
  expect(named(firstPlace(marked(...WHY, ...HOW)))).toBe("ann/why");
});

test.each([
  ["ann/why", true, WHY, "ann/how"],
  ["ann/why", false, WHY, "bob/why"],
  ["cat/why", false, WHY, undefined],
  ["ann/why", false, ["ann/why", "bob/why"], "cat/why"],
])("Enter at %s (it waited: %s), with %j marked, goes to %s", (from, wasWaiting, done, next) => {
  const marks = marked(...done);
  expect(named(placeAfterEnter(marks, at(marks, from), wasWaiting))).toBe(next);
});
