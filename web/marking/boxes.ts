// The boxes for the mark and the comment: when they are saved, and when they follow the server.
//
// A mark is saved only on Enter or on leaving its box, since half of a number is another number.
//
// If a comment's answer changes or refuses it while it is being typed, the comment is set aside.
// Its box then goes on writing to that, and to no answer, until the marker leaves it.
import { withEarlierComment } from "./comments";
import { asEdit, type Edit, isOnSameWork, newId, type RefusedEdit, type Typing } from "./edits";
import {
  changed,
  commentOf,
  type Given,
  type Mark,
  markOf,
  remarksOf,
  same,
  withRemarkToggled,
} from "./given";
import { appliesRemark, currentRun, type LetterRun } from "./letters";
import type { Place } from "./people";
import type { Queue } from "./queue";
import type { Remark } from "./remarks";
import { parseMark, problemWith } from "./typed-mark";

const COMMENT_PAUSE = 400; // milliseconds without a key, after which a comment is saved

export interface TextBox {
  value: string;
  focus(): void;
  hasFocus(): boolean;
}

export interface MarkBox extends TextBox {
  select(): void;
  /** Puts text in place of the selection, as typing it would. */
  insert(text: string): void;
}

export interface Clock {
  now(): number;
  /** Gives a function that cancels it. */
  after(milliseconds: number, action: () => void): () => void;
}

export interface BoxEffects {
  markBox: MarkBox;
  commentBox: TextBox;
  clock: Clock;
  onChange(): void;
}

const markText = (mark: Mark) => `${mark ?? ""}`;

export class Boxes {
  /** What is wrong with the mark that was typed. */
  problem = "";

  private readonly markBox: MarkBox;
  private readonly commentBox: TextBox;
  private letterRun: LetterRun | undefined;
  private cancelCommentTimer = () => {};

  /** What had been given to the answer when the typing began. */
  private base: Given;
  /** What the comment's box writes to, if not to the answer that is shown. */
  private aside: RefusedEdit | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly effects: BoxEffects,
    /** The answer that is shown. Only `open` and `follow` change it. */
    public place: Place,
  ) {
    this.markBox = effects.markBox;
    this.commentBox = effects.commentBox;
    this.base = queue.marks.given(place);
  }

  get comment() {
    return this.aside ? commentOf(this.base) : this.commentBox.value.trim();
  }

  get isCommentAside() {
    return this.aside !== undefined;
  }

  get isMarkTyped() {
    return parseMark(this.markBox.value) !== markOf(this.base);
  }

  get isTyped() {
    return this.isMarkTyped || this.isCommentTyped;
  }

  get isInMiddleOfMark() {
    return this.isMarkTyped && this.markBox.value !== "";
  }

  private get isCommentTyped() {
    return this.comment !== commentOf(this.base);
  }

  focus() {
    this.markBox.focus();
    this.markBox.select();
  }

  open(place: Place) {
    this.endLetterRun();
    this.cancelCommentTimer();
    this.place = place;
    this.base = this.queue.marks.given(place);
    this.problem = "";
    this.markBox.value = markText(markOf(this.base));
    if (!this.aside) this.commentBox.value = commentOf(this.base);
    this.keepTyping();
  }

  /** Leaves what is typed for the marker to decide on, since its work has changed or gone. */
  setAside(why: string) {
    if (this.aside) return this.aside;
    const edit = { ...asEdit(this.typing), why };
    this.queue.setAside(edit);
    if (this.commentBox.hasFocus()) this.aside = edit;
    return edit;
  }

  /** Lets the marker go on to the comment of an edit that was set aside at its mark. */
  commentOn(edit: RefusedEdit) {
    this.aside = edit;
    this.commentBox.value = commentOf(edit.new);
    this.commentBox.focus();
    this.edited();
  }

  /** Gives the comment's box back to the answer that is shown. */
  endAside() {
    if (!this.aside) return;
    this.aside = undefined;
    this.commentBox.value = commentOf(this.base);
    this.edited();
  }

  /** Puts back what was being typed before a reload. */
  resume(typing: Typing) {
    const [mark, comment] = typing.new;
    this.base = typing.old;
    this.markBox.value = mark;
    this.commentBox.value = comment;
    this.keepTyping();
  }

  /**
   * Shows what was changed elsewhere. A box that is being typed in keeps what it was typed over,
   * so that the server can tell a clash.
   */
  follow(place: Place) {
    this.place = place;
    const [mark, comment, remarks] = this.queue.marks.given(place);
    const isReplaced = !this.isCommentTyped && comment !== commentOf(this.base);
    if (isReplaced && this.commentBox.hasFocus()) this.aside ??= this.refusedComment();
    if (!this.isMarkTyped) {
      if (mark !== markOf(this.base)) {
        this.markBox.value = markText(mark);
        if (this.markBox.hasFocus()) this.markBox.select(); // or the next digit would join it
      }
      this.base = changed(this.base, { mark, remarks });
    }
    if (isReplaced) {
      if (!this.aside) this.commentBox.value = comment;
      this.base = changed(this.base, { comment });
    }
  }

  /** Tells whether all is saved. `confirms` keeps a mark that was given for earlier work. */
  save({ confirms = false } = {}): boolean {
    this.cancelCommentTimer();
    this.endAside();
    const mark = parseMark(this.markBox.value);
    this.problem = problemWith(mark, this.place.question.points);
    const given = changed(this.base, { mark, comment: this.comment });
    if (this.problem) this.saveComment();
    else if (confirms) this.send(given, { confirms });
    else this.sendIfChanged(given);
    return !this.problem;
  }

  dropMark() {
    this.markBox.value = markText(markOf(this.base));
    this.problem = "";
    this.markBox.select();
    this.edited();
  }

  /** Puts back a mark that was set aside, and that cannot be saved as it stands. */
  retypeMark(mark: Mark) {
    this.markBox.value = markText(mark);
    this.save();
  }

  /** Gives the id of its edit, unless the mark in the box stands in the way. */
  toggle(remark: Remark) {
    return this.save() ? this.send(withRemarkToggled(this.base, remark.id)) : undefined;
  }

  /** `remark` is the one that has this letter, if any has. */
  typeLetter(letter: string, remark: Remark | undefined) {
    const { clock } = this.effects;
    const { stale } = this.queue.marks.entry(this.place);
    const run = currentRun(this.letterRun, clock.now(), { remarks: remarksOf(this.base), stale });
    const letters = run.letters + letter;
    if (appliesRemark(remark, this.markBox.value)) {
      const id = this.toggle(remark);
      this.letterRun = id
        ? { ...run, letters, edits: [...run.edits, id], time: clock.now() }
        : undefined;
      return;
    }
    if (run.letters) {
      const given = changed(this.base, { remarks: run.before.remarks });
      this.send(given, { stale: run.before.stale, takesBack: run.edits });
    }
    this.markBox.insert(letters);
    this.endLetterRun();
    this.edited();
  }

  endLetterRun() {
    this.letterRun = undefined;
  }

  useEarlierComment(earlier: string) {
    this.commentBox.value = withEarlierComment(this.comment, earlier);
    const next = this.markBox.value ? this.commentBox : this.markBox;
    next.focus();
    this.saveComment();
  }

  onMarkInput() {
    this.problem = "";
    this.edited();
  }

  onCommentInput() {
    this.cancelCommentTimer();
    if (this.aside) {
      const old = this.aside.new;
      const given = changed(old, { comment: this.commentBox.value.trim() });
      this.aside = { ...this.aside, id: newId(), old, new: given };
      this.queue.setAside(this.aside);
    } else {
      this.cancelCommentTimer = this.effects.clock.after(COMMENT_PAUSE, () => this.saveComment());
    }
    this.edited();
  }

  private get typing(): Typing {
    const comment = this.aside ? this.comment : this.commentBox.value;
    const typed = [this.markBox.value, comment, remarksOf(this.base)] as const;
    return this.queue.marks.editAt(this.place, this.base, typed);
  }

  private refusedComment() {
    const { typing } = this;
    return this.queue.refused.findLast(
      (each) => isOnSameWork(each, typing) && commentOf(each.new) === commentOf(this.base),
    );
  }

  private saveComment() {
    this.sendIfChanged(changed(this.base, { comment: this.comment }));
  }

  private sendIfChanged(given: Given) {
    if (same(given, this.base)) this.edited();
    else this.send(given);
  }

  private send(given: Given, more: Pick<Edit, "confirms" | "stale" | "takesBack"> = {}) {
    const edit = { ...this.queue.marks.editAt(this.place, this.base, given), ...more };
    this.queue.save(edit);
    this.base = given;
    this.edited();
    return edit.id;
  }

  private edited() {
    this.keepTyping();
    this.effects.onChange();
  }

  private keepTyping() {
    this.queue.keepTyping(this.isTyped ? this.typing : undefined);
  }
}
