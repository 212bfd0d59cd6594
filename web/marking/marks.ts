// The marks as the marker sees them: what the server has, under the edits that it has yet to take.
import { type Edit, newId } from "./edits";
import { type Given, isMarking, type Mark, markOf, NOTHING_GIVEN, remarksOf } from "./given";
import { answerAt, goesBy, type People, type Place, type Question } from "./people";
import type { Remark } from "./remarks";
import type { Entry, State } from "./server";
import { isRemarkStep, type Step } from "./undo";

const NO_ENTRY: Entry = { given: NOTHING_GIVEN, worth: null, typeset: "", stale: false };

export class Marks {
  constructor(
    readonly people: People,
    readonly state: State,
    private readonly outbox: readonly Step[],
  ) {}

  savedEntry({ student, question }: Place): Entry {
    return this.state.entries[student.id]?.[question.name] ?? NO_ENTRY;
  }

  entry(place: Place): Entry {
    const saved = this.savedEntry(place);
    const edit = this.outbox.findLast(
      (each): each is Edit =>
        !isRemarkStep(each) &&
        goesBy(place.student, each.student) &&
        each.question === place.question.name &&
        each.stamp === answerAt(place).stamp,
    );
    if (!edit) return saved;
    const stale = Boolean(edit.stale) || (edit.wasStale && edit.confirms === false);
    return { ...saved, given: edit.new, stale };
  }

  given(place: Place): Given {
    return this.entry(place).given;
  }

  isTypedOutright(place: Place): boolean {
    return markOf(this.given(place)) !== null;
  }

  remarksFor(question: Question): Remark[] {
    return this.state.remarks.filter((each) => each.question === question.name && !each.deleted);
  }

  hasRemark(place: Place, remark: Remark): boolean {
    return remarksOf(this.given(place)).includes(remark.id);
  }

  remarksOn(place: Place): Remark[] {
    return this.remarksFor(place.question).filter((remark) => this.hasRemark(place, remark));
  }

  answersTo(question: Question): Place[] {
    return this.people.students.map((student) => ({ student, question }));
  }

  answersWith(remark: Remark): Place[] {
    const question = this.people.questions.find(({ name }) => name === remark.question);
    if (!question || remark.deleted) return [];
    return this.answersTo(question).filter((place) => this.hasRemark(place, remark));
  }

  /** Only the server works out what remarks give, so that lags behind an edit on its way. */
  worth(place: Place): Mark {
    const { given, worth } = this.entry(place);
    return markOf(given) ?? (this.remarksOn(place).length ? worth : answerAt(place).automatic);
  }

  /** Tells whether an answer waits to be marked. */
  waits(place: Place): boolean {
    const { given, stale } = this.entry(place);
    const hasMark = (markOf(given) ?? answerAt(place).automatic) !== null;
    return stale || !(hasMark || this.remarksOn(place).length);
  }

  editAt<New extends Given>(place: Place, old: Given, now: New): Edit & { new: New } {
    return {
      id: newId(),
      student: place.student.id,
      label: place.student.label,
      question: place.question.name,
      stamp: answerAt(place).stamp,
      wasStale: this.entry(place).stale,
      old,
      new: now,
      confirms: isMarking(old, now),
    };
  }
}
