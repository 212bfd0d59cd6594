// The boxes for the mark and the comment: when they are saved, and when they follow the server.
//
// A mark is saved only on Enter or on leaving its box, since half of a number is another number.
import { withEarlierComment } from "./comments";
import type { Edit, Typing } from "./edits";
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
}

export interface MarkBox extends TextBox {
  hasFocus(): boolean;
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
  /** It may open another answer, if the class has changed. So read the boxes afresh after it. */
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
    return this.commentBox.value.trim();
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
    this.place = place;
    this.base = this.queue.marks.given(place);
    this.problem = "";
    this.markBox.value = markText(markOf(this.base));
    this.commentBox.value = commentOf(this.base);
    this.keepTyping();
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
    if (!this.isMarkTyped) {
      if (mark !== markOf(this.base)) {
        this.markBox.value = markText(mark);
        if (this.markBox.hasFocus()) this.markBox.select(); // or the next digit would join it
      }
      this.base = changed(this.base, { mark, remarks });
    }
    if (!this.isCommentTyped && comment !== commentOf(this.base)) {
      this.commentBox.value = comment;
      this.base = changed(this.base, { comment });
    }
  }

  /** Tells whether all is saved. `confirms` keeps a mark that was given for earlier work. */
  save({ confirms = false } = {}): boolean {
    this.cancelCommentTimer();
    const mark = parseMark(this.markBox.value);
    this.problem = problemWith(mark, this.place.question.points);
    const given = changed(this.base, { mark, comment: this.comment });
    if (this.problem) this.saveComment();
    else if (confirms) this.send(given);
    else this.sendIfChanged(given);
    return !this.problem;
  }

  dropMark() {
    this.markBox.value = markText(markOf(this.base));
    this.problem = "";
    this.markBox.select();
    this.edited();
  }

  toggle(remark: Remark) {
    if (this.save()) this.sendIfChanged(withRemarkToggled(this.base, remark.id));
  }

  /** `remark` is the one that has this letter, if any has. */
  typeLetter(letter: string, remark: Remark | undefined) {
    const { clock } = this.effects;
    const { stale } = this.queue.marks.entry(this.place);
    const run = currentRun(this.letterRun, clock.now(), { remarks: remarksOf(this.base), stale });
    const letters = run.letters + letter;
    this.letterRun = run;
    if (appliesRemark(remark, this.markBox.value)) {
      this.toggle(remark);
      const goesOn = this.letterRun && !this.problem;
      this.letterRun = goesOn ? { ...run, letters, time: clock.now() } : undefined;
      return;
    }
    if (run.letters) {
      const given = changed(this.base, { remarks: run.before.remarks });
      this.send(given, { stale: run.before.stale, cancels: run.letters.length });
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
    this.cancelCommentTimer = this.effects.clock.after(COMMENT_PAUSE, () => this.saveComment());
    this.edited();
  }

  private saveComment() {
    this.sendIfChanged(changed(this.base, { comment: this.comment }));
  }

  private sendIfChanged(given: Given) {
    if (same(given, this.base)) this.edited();
    else this.send(given);
  }

  private send(given: Given, more: Pick<Edit, "stale" | "cancels"> = {}) {
    this.queue.save({ ...this.queue.marks.editAt(this.place, this.base, given), ...more });
    this.base = given;
    this.edited();
  }

  private edited() {
    this.keepTyping();
    this.effects.onChange();
  }

  private keepTyping() {
    const typed = [this.markBox.value, this.commentBox.value, remarksOf(this.base)] as const;
    const { marks } = this.queue;
    this.queue.keepTyping(this.isTyped ? marks.editAt(this.place, this.base, typed) : undefined);
  }
}
