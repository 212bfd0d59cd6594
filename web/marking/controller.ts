// Goes through the class. A move is made at once, so each key reaches the answer that is shown.
// Only the marker moves to another student: no grading and no reply ever does.
import { Boxes, type Clock, type MarkBox, type TextBox } from "./boxes";
import { asEdit, isOnSameWork, type RefusedEdit, WORK_CHANGED, WORK_GONE } from "./edits";
import { changeIn, isMarking, withChange } from "./given";
import { answerAt, type Place, type Work } from "./people";
import * as places from "./places";
import { Queue, type QueueEffects } from "./queue";
import { RemarkEditor } from "./remark-editor";
import type { Remark } from "./remarks";
import { type Fetch, Server } from "./server";
import { parseMark, problemWith } from "./typed-mark";
import { isRemarkStep, type RefusedRemarkUndo, reversed } from "./undo";

const SHORTEST_LOOK = 800; // milliseconds at an answer, before Enter confirms its mark

export interface Screen {
  markBox: MarkBox;
  commentBox: TextBox;
  /** The end of the page's address, by which a reload comes back to the same answer. */
  hash: string;
  showTitle(assignment: string): void;
  /** Shows this in place of an answer. */
  showMessage(text: string): void;
  /** Shows the answer that is open, and all that goes with it. */
  draw(): void;
  /** Puts the focus on the count of what is left, where a digit does nothing. */
  focusProgress(): void;
}

/** All that the page's logic needs of a browser. */
export interface Effects extends Pick<QueueEffects, "storage" | "reportError"> {
  token: string;
  fetch: Fetch;
  clock: Clock;
  screen: Screen;
}

export class Controller {
  readonly server: Server;
  readonly queue: Queue;
  readonly editor: RemarkEditor;
  /** Tells that the work on the screen was changed by a new grading. */
  note = "";
  /** What a new grading set aside while the focus was in the mark's box. */
  interrupted: RefusedEdit | undefined;

  private readonly screen: Screen;
  private readonly clock: Clock;
  private openBoxes: Boxes | undefined;
  private fetched: { path: string; work: Work } | undefined;
  /** Whether the answer waited for a mark when it was opened. */
  private wasWaiting = false;
  /** Whether the answer that is shown has been withdrawn since it was opened. */
  private isGone = false;
  /** When the marker's keys were last meant for other work. */
  private lookBegan = 0;

  constructor({ token, fetch, storage, reportError, clock, screen }: Effects) {
    this.screen = screen;
    this.clock = clock;
    this.server = new Server(fetch, token);
    const onChange = () => this.update();
    this.queue = new Queue({
      server: this.server,
      storage,
      storageKey: token,
      onChange,
      reportError,
    });
    this.editor = new RemarkEditor(this.queue, {
      onChange,
      onClose: (isSameWork) => {
        this.update();
        // The dialog's own event would move the focus too late for the very next key.
        if (isSameWork) this.boxes.focus();
        else this.stopKeys();
      },
    });
  }

  /** Until an answer is open, there are no `boxes` and no `place`. */
  get isOpen() {
    return this.openBoxes !== undefined;
  }

  get boxes(): Boxes {
    if (!this.openBoxes) throw new Error("No answer is open yet.");
    return this.openBoxes;
  }

  get place() {
    return this.boxes.place;
  }

  get marks() {
    return this.queue.marks;
  }

  /** The work of the student who is shown, once it has come. */
  get work() {
    return this.fetched?.path === this.place.student.work ? this.fetched.work : undefined;
  }

  get hasUnsaved() {
    return this.openBoxes?.isTyped || !this.queue.isAllSaved || this.editor.draft !== undefined;
  }

  /** Follows another tab, a spreadsheet, wrmc grade, and a server that starts again. */
  async refresh() {
    await this.queue.refresh();
    if (this.isOpen) await this.fetchWork();
  }

  /** Stays where it is if the mark in the box cannot be saved. */
  go(place: Place, { focus = true } = {}) {
    const isSaved = this.boxes.save();
    if (isSaved) this.open(places.findPlace(this.marks.people, places.nameOf(place)) ?? this.place);
    if (focus || !isSaved) this.boxes.focus();
  }

  goTo(name: places.PlaceName) {
    const place = places.findPlace(this.marks.people, name);
    if (place) this.go(place);
  }

  goToUnmarked() {
    const next = places.nextToMark(this.marks, this.place);
    if (next) this.go(next);
  }

  step(by: number) {
    this.go(places.neighbour(this.marks.people, this.place, by) ?? this.place);
  }

  saveAndGoOn() {
    if (this.boxes.isCommentAside) return this.stopKeys();
    // Nobody can confirm a mark for work that they have not seen, as by a double Enter.
    const { stale } = this.marks.entry(this.place);
    const isSeen = this.work !== undefined && this.clock.now() - this.lookBegan > SHORTEST_LOOK;
    this.lookBegan = this.clock.now();
    if (stale && !isSeen && !this.boxes.isMarkTyped) return;
    if (!this.boxes.save({ confirms: stale })) return;
    const next = places.placeAfterEnter(this.marks, this.place, this.wasWaiting);
    // With nowhere to go, a stray digit must not replace the last mark.
    if (next) this.go(next);
    else this.screen.focusProgress();
  }

  /** A window that loses the focus leaves it in the box, and the comment goes on afterwards. */
  onCommentBlur() {
    if (!this.boxes.isCommentAside || this.screen.commentBox.hasFocus()) return;
    this.lookBegan = this.clock.now();
    this.boxes.endAside();
  }

  /** The marker may not have looked up, so Tab leads to the comment as it would have done. */
  resumeAtComment() {
    if (this.interrupted) this.boxes.commentOn(this.interrupted);
    this.interrupted = undefined;
  }

  editRemark(remark?: Remark) {
    if (this.boxes.save()) this.editor.open(this.place, remark);
  }

  undo() {
    if (this.boxes.isMarkTyped) return this.boxes.dropMark();
    const undoing = this.boxes.save() ? this.queue.undo() : undefined;
    if (undoing && !isRemarkStep(undoing)) this.goTo(undoing);
    this.update();
  }

  /** An undo goes back to what its own work had, which says nothing of any other work. */
  placeToSave(edit: RefusedEdit) {
    return (edit.isUndo ? places.findSameWork : places.findPlace)(this.marks.people, edit);
  }

  /** It is offered only at the edit's own answer, so the marker has seen what it goes over. */
  saveMine(edit: RefusedEdit) {
    const place = this.placeToSave(edit);
    if (!place || !this.boxes.save()) return;
    // The rest of it may be on its way to being refused too, and must not be overwritten.
    if (this.queue.outbox.some((each) => !isRemarkStep(each) && isOnSameWork(each, edit))) return;
    const { mark, ...others } = changeIn(edit);
    const number = parseMark(`${mark ?? ""}`);
    const isWrong = Boolean(problemWith(number, place.question.points));
    const hasMark = mark !== undefined && !isWrong;
    const there = this.marks.given(place);
    const given = withChange(there, hasMark ? { ...others, mark: number } : others);
    const confirms = !edit.isUndo && hasMark && (edit.confirms || isMarking(there, given));
    this.queue.save({ ...this.marks.editAt(place, there, given), confirms });
    this.dropMine(edit);
    if (!isWrong) return;
    this.go(place);
    this.boxes.retypeMark(mark ?? null);
  }

  /** Undoes a remark as it now stands, and on the answers that now have it. */
  undoAnyway(refused: RefusedRemarkUndo) {
    const { id, old } = refused;
    const remark = this.marks.state.remarks.find((each) => each.id === old.id) ?? refused.remark;
    this.queue.save(reversed({ id, old, remark, count: this.marks.answersWith(remark).length }));
    this.dropMine(refused);
  }

  dropMine(refused: RefusedEdit | RefusedRemarkUndo) {
    this.interrupted = undefined;
    this.queue.dropRefused(refused);
    this.boxes.focus();
  }

  dismissNote() {
    this.note = "";
    this.screen.draw();
  }

  private update() {
    if (!this.isOpen && !(this.queue.isLoaded && this.marks.people.students.length)) {
      this.screen.showMessage(this.queue.trouble || "There is no work to mark.");
      return;
    }
    if (this.isOpen) this.followClass();
    else this.start();
    this.screen.draw();
  }

  private start() {
    const { people } = this.marks;
    this.screen.showTitle(people.assignment);
    const { typing } = this.queue;
    const typedAt = typing && places.findPlace(people, typing);
    const canResume = typing && places.findSameWork(people, typing);
    if (typing && !canResume) {
      this.queue.setAside({ ...asEdit(typing), why: typedAt ? WORK_CHANGED : WORK_GONE });
    }
    const inAddress = places.findPlace(people, places.fromHash(this.screen.hash));
    this.open(typedAt ?? inAddress ?? places.firstPlace(this.marks));
    if (canResume) this.boxes.resume(typing);
    this.boxes.focus();
  }

  /** After wrmc grade has run, the same answer may have other work behind it, or be gone. */
  private followClass() {
    const { people } = this.marks;
    const before = this.place;
    const now = places.findPlace(people, places.nameOf(before));
    // Withdrawn work stays on the screen, or the next keys would reach another student.
    const question = people.questions.find(({ name }) => name === before.question.name);
    const place = now ?? (question ? { ...before, question } : places.firstPlace(this.marks));
    if (now ? answerAt(now).stamp === answerAt(before).stamp : question && this.isGone) {
      if (now && this.isGone) this.note = "";
      this.isGone = !now;
      this.boxes.follow(place);
      return;
    }
    const { label } = before.student;
    const who = now && now.student.label !== label ? `${label}, now ${now.student.label},` : label;
    this.note = `The work of ${who} has just ${now ? "changed" : "been withdrawn"}.`;
    this.lookBegan = this.clock.now();
    const edit = this.boxes.setAside(now ? WORK_CHANGED : WORK_GONE);
    this.open(place);
    if (!this.screen.markBox.hasFocus()) return;
    this.stopKeys();
    this.interrupted = edit;
  }

  /** The marker's next keys were meant for work that is no longer there. */
  private stopKeys() {
    this.lookBegan = this.clock.now();
    this.screen.focusProgress();
  }

  private open(place: Place) {
    const { markBox, commentBox } = this.screen;
    const effects = { markBox, commentBox, clock: this.clock, onChange: () => this.update() };
    this.interrupted = undefined;
    this.isGone = !this.marks.people.students.includes(place.student);
    this.wasWaiting = this.marks.waits(place);
    this.screen.hash = places.toHash(place);
    this.openBoxes ??= new Boxes(this.queue, effects, place);
    this.openBoxes.open(place);
    void this.fetchWork();
    this.screen.draw();
  }

  private async fetchWork() {
    if (this.work) return;
    const path = this.place.student.work;
    // If it fails, the server has stopped or the class has changed, and `refresh` will say so.
    const work = await this.server.work(path).catch(() => undefined);
    if (!work || path !== this.place.student.work) return;
    this.fetched = { path, work };
    this.screen.draw();
  }
}
