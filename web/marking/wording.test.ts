import { expect, test } from "vitest";
import { at, edit, mark, marksWith, remark } from "./testing/examples";
import * as wording from "./wording";

const marks = marksWith({
  "ann/why": { given: [null, "", ["id-b"]], worth: 3 },
  "bob/why": { given: [1, "", ["id-b"]], worth: 1 },
  "cat/why": { given: [null, "", ["id-b", "id-c"]], worth: 2 },
  "ann/how": { given: mark(4) },
});
const { question } = at(marks, "ann/why");

test("progress counts the answers that need a marker", () => {
  expect(wording.progress(marks, question, true)).toEqual({
    total: 6,
    done: 4,
    text: "0 left in this question, 2 in all",
    questionTitles: ["code", "why", "how (2 left)"],
  });
});

test("all is not marked until all is saved", () => {
  const answers = ["ann", "bob", "cat"].flatMap((id) => [`${id}/why`, `${id}/how`]);
  const done = marksWith(
    {},
    answers.map((answer) => edit(answer, mark(1))),
  );
  expect(wording.progress(done, question, false).text).toBe("Not all saved");
  expect(wording.progress(done, question, true).text).toMatch(/^All marked/);
});

test.each([
  ["ann/code", "out of 4 (the tests gave 2)"],
  ["ann/why", "out of 4. The remarks give 3."],
  ["bob/why", "out of 4. This was typed outright. Empty the box to let the remarks decide."],
])("%s is %s", (answer, text) => {
  expect(wording.outOf(marks, at(marks, answer))).toBe(text);
});

test("the marker is told which marks a change of remark would reach", () => {
  expect(wording.effectOfRemark(marks, marks.answersWith(remark("b")))).toBe(
    "This remark is on 3 answers. The mark of 1 of them was typed outright, and will stay. " +
      "If it is deleted, 1 of them will have no mark.",
  );
});

test("a refusal says all that would be lost", () => {
  const refused = { ...edit("ann/why", [0, "Hm", ["id-b"]]), why: "It clashed." };
  const { name } = at(marks, "ann/why").student;
  expect(wording.refusal(marks, refused)).toBe(
    `Not saved for ann (${name}), why: the mark 0 and the remark “Remark b” (−1) and ` +
      "the comment “Hm”. It clashed.",
  );
});

test("a refusal does not name its student by an id that is now another's", () => {
  const refused = { ...edit("ann/why", mark(1)), label: "bob", why: "" };
  expect(wording.refusal(marks, refused)).toMatch(/^Not saved for ann \(.*, who was bob\)/);
  expect(wording.refusal(marks, { ...refused, student: "gone" })).toMatch("for bob (withdrawn)");
});
