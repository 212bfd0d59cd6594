import { expect, test } from "vitest";
import { earlierComments, withEarlierComment } from "./comments";
import { Marks } from "./marks";
import { at, type Entries, people, state, student } from "./testing/examples";

test.each([
  ["", ["Good", "Say why", "Why not?"]],
  ["WHY", ["Say why", "Why not?", "Good"]],
  ["Good", ["Say why", "Why not?"]],
])("with %j typed, the others' comments are offered as %j", (typed, offered) => {
  const comments = { a: "Own", b: "Say why", c: "Good", d: "", e: "Good", f: "Why not?" };
  const entries: Entries = { "b/how": { given: [1, "Another question's", []] } };
  for (const [id, comment] of Object.entries(comments)) {
    entries[`${id}/why`] = { given: [1, comment, []] };
  }
  const students = Object.keys(comments).map((id) => student(id));
  const marks = new Marks(people(students), state(entries, []), []);
  expect(earlierComments(marks, at(marks, "a/why"), typed).map(({ text }) => text)).toEqual(
    offered,
  );
});

test("an earlier comment replaces what was typed to find it, and follows anything else", () => {
  expect(withEarlierComment("WHY", "Say why")).toBe("Say why");
  expect(withEarlierComment("Neat.", "Say why")).toBe("Neat.\nSay why");
});
