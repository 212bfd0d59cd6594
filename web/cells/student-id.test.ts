import { expect, test } from "vitest";
import { holdsId, idAsCode } from "./student-id";

test.each([
  ["ab123", 'student_id = "ab123"'],
  [" “Élève 7” \n", 'student_id = "Élève 7"'],
  ['a"b', 'student_id = "a\\"b"'],
  ["student_id = 'x'", "student_id = 'x'"],
  ["# your id", "# your id"],
  ["", ""],
])("%j is run as %j", (typed, code) => expect(idAsCode(typed)).toBe(code));

test.each([
  ['# Your id\nstudent_id = "ab1"', true],
  ["student_id=123", true],
  ['student_id = ""', false],
  ['student_id = " "', false],
  ['# student_id = "ab1"', false],
])("%j holds an id: %j", (code, holds) => expect(holdsId(code)).toBe(holds));
