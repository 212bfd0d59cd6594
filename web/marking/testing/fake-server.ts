// Stands in for wrmc_grader/marking/markbook.py, but does not work out what remarks give.
import { type Edit, WORK_CHANGED } from "../edits";
import { type Given, NOTHING_GIVEN, remarksOf, same } from "../given";
import { goesBy, type Student } from "../people";
import type { Remark, RemarkChange } from "../remarks";
import type { Entry, Fetch } from "../server";
import { type Entries, people, remark, state } from "./examples";

export const CLASH = "Elsewhere this got another mark.";
export const REPEATED = "Another tab has given it the same since.";

type Reply = [status: number, body: object];
type Saved = Pick<Entry, "given" | "stale">;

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
  /** Each edit that was taken, by its id, with its answer before and after. */
  readonly taken = new Map<string, { edit: Edit; before: Saved; after: Saved }>();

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

  answersWith(id: string) {
    const isPresent = (answer: string) =>
      this.people.students.some((each) => answer.startsWith(`${each.id}/`));
    return Object.keys(this.entries).filter(
      (answer) => isPresent(answer) && remarksOf(this.given(answer)).includes(id),
    );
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
    const done = this.taken.get(edit.id);
    if (done)
      return [200, { ...this.state(), saved: { old: done.before.given, new: done.after.given } }];
    const student = this.people.students.find((each) => goesBy(each, edit.student));
    if (!student || student.questions[edit.question]?.stamp !== edit.stamp)
      return [409, { error: WORK_CHANGED }];
    const answer = `${student.id}/${edit.question}`;
    const before = { given: this.given(answer), stale: Boolean(this.entries[answer]?.stale) };
    const given = merged(edit, before.given);
    if (!given) return [409, { error: CLASH }];
    if (edit.isUndo && !same(given, before.given) && this.isRepeated(edit)) {
      return [409, { error: REPEATED }];
    }
    const added = remarksOf(given).filter((id) => !remarksOf(before.given).includes(id));
    if (this.remarks.some(({ id, deleted }) => deleted && added.includes(id))) {
      return [409, { error: "The remark has been deleted." }];
    }
    const after = { given, stale: Boolean(edit.stale) || (before.stale && !edit.confirms) };
    this.entries[answer] = after;
    this.taken.set(edit.id, { edit, before, after });
    return [200, { ...this.state(), saved: { old: before.given, new: given } }];
  }

  /** As `Journal.is_repeated` does. */
  private isRepeated({ student, question, takesBack = [] }: Edit) {
    const all = [...this.taken.values()];
    const first = all.findIndex(({ edit }) => takesBack.includes(edit.id));
    const later = first < 0 ? [] : all.slice(first);
    const undone = [...takesBack, ...later.flatMap(({ edit }) => edit.takesBack ?? [])];
    return later.some(({ edit, before }) => {
      const isStanding = !edit.takesBack && !undone.includes(edit.id);
      const repeats = edit.new.some(
        (part, index) =>
          !same(part, edit.old[index] ?? null) && same(part, before.given[index] ?? null),
      );
      return isStanding && repeats && edit.student === student && edit.question === question;
    });
  }

  private saveRemark(sent: RemarkChange & { old: Remark | null; count: number }): Reply {
    const { id, question, words, deleted, old } = sent;
    const before = this.remarks.find((each) => each.id === id);
    const key = before?.key ?? "bcdfghjklmnpqrstvwxz".charAt(this.remarks.length);
    const deduction = Number(sent.deduction);
    const saved = remark(key, { id, question, words, deduction, deleted, public: sent.public });
    if (JSON.stringify(before) === JSON.stringify(saved))
      return [200, { ...this.state(), saved: id }];
    if (old && JSON.stringify(before) !== JSON.stringify(old)) {
      return [409, { error: "This remark has been changed elsewhere." }];
    }
    if (sent.count !== (before?.deleted ? 0 : this.answersWith(id).length)) {
      return [409, { error: "This remark is now on other answers." }];
    }
    this.remarks = [...this.remarks.filter((each) => each !== before), saved];
    return [200, { ...this.state(), saved: id }];
  }
}

/** Gives nothing if both sides changed a part. Like the real one, it reads a mark sent as text. */
function merged({ old, new: [mark, comment, remarks] }: Edit, there: Given): Given | undefined {
  const typed: Given = [mark === null ? null : Number(mark), comment, remarks];
  const part = <Index extends 0 | 1 | 2>(index: Index) => {
    const [was, mine, theirs] = [old[index], typed[index], there[index]];
    if (same<Given[number]>(theirs, was)) return mine;
    return [was, theirs].some((each) => same<Given[number]>(mine, each)) ? theirs : undefined;
  };
  const parts = [part(0), part(1), part(2)] as const;
  return parts.includes(undefined) ? undefined : (parts as Given);
}

function describe(path: string, body: string | undefined) {
  if (!body) return `GET ${path}`;
  if (path !== "entries") return `POST ${path}`;
  const edit: Edit = JSON.parse(body);
  return `POST entries ${edit.student}/${edit.question} ${JSON.stringify(edit.new)}`;
}
