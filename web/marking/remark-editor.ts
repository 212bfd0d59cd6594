// Makes, changes and deletes a remark. A new one goes to the answer on which it was begun.
import { newId, randomHex } from "./edits";
import { isMarking, remarksOf, withRemarkToggled } from "./given";
import type { Place } from "./people";
import { findSameWork } from "./places";
import type { Queue } from "./queue";
import { asChange, caughtUp, type Remark, type RemarkDraft, type TypedRemark } from "./remarks";
import { messageOf } from "./server";

const BLANK: TypedRemark = { words: "", deduction: "", public: false };

export interface EditorEffects {
  onChange(): void;
  /** Is told whether the answer on which the draft was begun still has the same work. */
  onClose(isSameWork: boolean): void;
}

export class RemarkEditor {
  /** Why the draft could not be saved. */
  problem = "";
  private saving: RemarkDraft | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly effects: EditorEffects,
  ) {}

  /** What is in the dialog, if that is open. */
  get draft() {
    return this.queue.draft;
  }

  /** The answer on which the draft was begun, unless its work has changed or gone since. */
  get place() {
    return this.draft && findSameWork(this.queue.marks.people, this.draft.begunAt);
  }

  /** The answers that have the remark which is being changed. */
  get answers() {
    const old = this.draft?.old;
    return old ? this.queue.marks.answersWith(old) : [];
  }

  open(place: Place, remark?: Remark) {
    const { marks } = this.queue;
    const given = marks.given(place);
    this.problem = "";
    this.queue.keepDraft({
      id: remark?.id ?? `m${randomHex(3)}`,
      begunAt: marks.editAt(place, given, given),
      old: remark ?? null,
      typed: remark ? asChange(remark) : BLANK,
    });
    this.effects.onChange();
  }

  type(typed: TypedRemark) {
    if (this.draft) this.queue.keepDraft({ ...this.draft, typed });
  }

  close() {
    const isSameWork = this.place !== undefined;
    this.queue.keepDraft(undefined);
    this.effects.onClose(isSameWork);
  }

  async save({ deleted = false } = {}) {
    const { draft } = this;
    if (!draft || this.saving?.id === draft.id) return;
    const { id, old, begunAt } = (this.saving = draft);
    const typed = deleted && old ? asChange(old) : draft.typed;
    const change = { ...typed, id, question: begunAt.question, deleted };
    // The marker may close the dialog before the reply comes, and even begin another draft.
    const isStillOpen = () => this.draft?.begunAt.id === begunAt.id;
    try {
      await this.queue.saveRemark(old, change, this.answers.length);
      if (!old) this.apply(draft);
      if (isStillOpen()) this.close();
    } catch (error) {
      if (!isStillOpen()) return;
      this.problem = messageOf(error);
      await this.queue.refresh();
      this.catchUp();
    } finally {
      this.saving = undefined;
      this.effects.onChange();
    }
  }

  /** If the work has changed meanwhile, the server refuses this, and the marker decides. */
  private apply({ id, begunAt }: RemarkDraft) {
    const { marks } = this.queue;
    const place = findSameWork(marks.people, begunAt);
    const old = place ? marks.given(place) : begunAt.old;
    if (remarksOf(old).includes(id)) return;
    const given = withRemarkToggled(old, id);
    const edit = { ...begunAt, id: newId(), new: given, confirms: isMarking(old, given) };
    this.queue.save(place ? marks.editAt(place, old, given) : edit);
  }

  /** Takes in what another tab did to the remark. */
  private catchUp() {
    const { draft } = this;
    const latest = this.queue.marks.state.remarks.find(({ id }) => id === draft?.id);
    if (!draft?.old || !latest) return;
    const typed = caughtUp(draft.typed, draft.old, latest);
    this.queue.keepDraft({ ...draft, old: latest, typed });
  }
}
