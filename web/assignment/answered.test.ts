import { expect, test } from "vitest";
import { isAnswered } from "./answered";
import TABLE from "./answered.cases.json";

test.each(TABLE.cases)("%j", ({ to, text, below, answered }) => {
  const question = to === "code" ? TABLE.questions.code : TABLE.questions.written;
  const added = below ? [{ text: below, after: question.id, type: "code" }] : [];
  expect(isAnswered(question, text ?? question.blank, added)).toBe(answered);
});
