// Stands in for wrmc_grader/marking/markbook.py. It is simpler in two ways: it refuses every clash
// where the real one merges what it can, and it does not work out what remarks give.
import type { Edit } from "../edits";
import { type Given, NOTHING_GIVEN, same } from "../given";
import type { Student } from "../people";
import type { Remark, RemarkChange } from "../remarks";
import type { Fetch } from "../server";
import { type Entries, people, remark, state } from "./examples";

type Reply = [status: number, body: object];

export class FakeServer {
  people = people();
  /** By the answer's name, as "ann/why". A test may change them, as another tab would. */
  entries: Entries = {};
  remarks = [remark("b"), remark("c")];
  /** Each request as it came, such as "GET class" or "POST entries ann/why [3,"",[]]". */
  log: string[] = [];
  /** "losing replies" does what it is asked, and then seems to have stopped. */
  condition: "up" | "down" | "losing replies" = "up";
  /** While this is set, each request waits in `held` until the test calls it. */
  isHolding = false;
  held: (() => void)[] = [];

  fetch: Fetch = async (address, request) => {
    const path = new URL(address, "http://localhost").pathname.slice(1);
    this.log.push(describe(path, request?.body));
    if (this.isHolding) await new Promise<void>((release) => this.held.push(release));
    if (this.condition === "down") throw new TypeError("Failed to fetch");
    const [status, body] = this.reply(path, request?.body);
    if (this.condition === "losing replies") throw new TypeError("Failed to fetch");
    const json = JSON.stringify(body);
    return { status, ok: status === 200, json: async () => JSON.parse(json) };
  };

  given(answer: string): Given {
    return this.entries[answer]?.given ?? NOTHING_GIVEN;
  }

  /** As wrmc grade does. */
  regrade(students: Student[]) {
    this.people = { ...people(students), version: `${Number(this.people.version) + 1}` };
  }

  private state() {
    return state(this.entries, this.remarks, this.people.version);
  }

  private reply(path: string, body: string | undefined): Reply {
    if (path === "class") return [200, this.people];
    if (path.startsWith("marking/work/")) return [200, { code: path, why: path, how: path }];
    if (body && path === "entries") return this.saveEdit(JSON.parse(body));
    if (body && path === "remarks") return this.saveRemark(JSON.parse(body));
    return [200, this.state()];
  }

  private saveEdit(edit: Edit): Reply {
    const student = this.people.students.find(({ id }) => id === edit.student);
    if (student?.questions[edit.question]?.stamp !== edit.stamp) {
      return [409, { error: "The work changed before this was saved." }];
    }
    const answer = `${edit.student}/${edit.question}`;
    const there = this.given(answer);
    if (!same(there, edit.old) && !same(there, edit.new)) {
      return [409, { error: "Elsewhere this got another mark." }];
    }
    this.entries[answer] = { given: edit.new, stale: Boolean(edit.stale) };
    return [200, { ...this.state(), saved: { old: there, new: edit.new } }];
  }

  private saveRemark({
    old,
    question,
    words,
    deduction,
    deleted,
  }: RemarkChange & { old: Remark | null }): Reply {
    const before = this.remarks.find(({ id }) => id === old?.id);
    if (JSON.stringify(before ?? null) !== JSON.stringify(old)) {
      return [409, { error: "This remark has been changed elsewhere." }];
    }
    const key = before?.key ?? "bcdefghijk".charAt(this.remarks.length);
    const saved = remark(key, { question, words, deduction: Number(deduction), deleted });
    this.remarks = [...this.remarks.filter((each) => each !== before), saved];
    return [200, { ...this.state(), saved: saved.id }];
  }
}

function describe(path: string, body: string | undefined) {
  if (!body) return `GET ${path}`;
  if (path !== "entries") return `POST ${path}`;
  const edit: Edit = JSON.parse(body);
  return `POST entries ${edit.student}/${edit.question} ${JSON.stringify(edit.new)}`;
}
