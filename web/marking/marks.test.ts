import { expect, test } from "vitest";
import type { Entry } from "./server";
import { at, edit, mark, marksWith } from "./testing/examples";

test.each<[string, string, Partial<Entry>, number | null, boolean]>([
  ["nothing", "ann/why", {}, null, true],
  ["only a comment", "ann/why", { given: [null, "Hm", []] }, null, true],
  ["a mark of zero", "ann/why", { given: mark(0) }, 0, false],
  ["a remark", "ann/why", { given: [null, "", ["id-b"]], worth: 3 }, 3, false],
  ["a deleted remark", "ann/why", { given: [null, "", ["id-d"]], worth: 3 }, null, true],
  ["a mark and a remark", "ann/why", { given: [1, "", ["id-b"]], worth: 3 }, 1, false],
  ["a mark for earlier work", "ann/why", { given: mark(1), stale: true }, 1, true],
  ["the tests' mark", "ann/code", {}, 2, false],
  ["a mark over the tests'", "ann/code", { given: mark(0) }, 0, false],
])("an answer with %s", (_, answer, entry, worth, waits) => {
  const marks = marksWith({ [answer]: entry });
  expect(marks.worth(at(marks, answer))).toBe(worth);
  expect(marks.waits(at(marks, answer))).toBe(waits);
});

test("an answer's last edit in the outbox stands over what is saved", () => {
  const outbox = [
    edit("ann/why", mark(2)),
    edit("ann/why", mark(3)),
    edit("ann/how", mark(4)),
    edit("bob/why", mark(0)),
  ];
  const marks = marksWith({ "ann/why": { given: mark(1), stale: true } }, outbox);
  expect(marks.entry(at(marks, "ann/why"))).toMatchObject({ given: mark(3), stale: false });
});
