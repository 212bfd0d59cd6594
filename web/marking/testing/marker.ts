// A marker in a hurry, for histories.test.ts. They look at the screen when they begin an edit, and
// then finish it without looking up. Each word and mark that they type is unlike every other, unless
// two markers agree on it. So wherever it turns up, `Intentions` can tell if it was meant for there.
import type { Edit, RefusedEdit } from "../edits";
import { type Given, markOf, changeIn } from "../given";
import { answerAt } from "../people";
import type { FakeServer } from "./fake-server";
import { FakeTab } from "./fake-tab";

/** One student's answer to one question, as it once was, such as "ann/why first". */
export type Work = string;

export const workOf = ({ student, question, stamp }: Edit): Work =>
  `${student}/${question} ${stamp}`;

export class Intentions {
  /** Each word and mark, and the work that it was typed for or then offered to by Save mine. */
  readonly typedFor = new Map<string, Work[]>();
  /** What its marker dropped, or was shown as not saved. */
  readonly accountedFor = new Set<string>();
  /** The work whose mark a marker gave or kept. */
  readonly confirmed = new Set<Work>();
  /** The remarks that a marker chose to undo on every answer. */
  readonly undoneAnyway = new Set<string>();

  constructor(private readonly server: FakeServer) {}

  newWord(work: Work) {
    return this.meant(`w${this.typedFor.size}`, work);
  }

  newMark(work: Work) {
    return this.meant(`1.${this.typedFor.size}1`, work);
  }

  /** Its mark, the words of its comment, and those of the remarks that a marker made. */
  wordsIn([mark, comment, ids]: Given) {
    const remarks = this.server.remarks.filter(({ id }) => ids.includes(id));
    const text = [mark, comment, ...remarks.map(({ words }) => words)].join(" ");
    return text.split(" ").filter((word) => this.typedFor.has(word));
  }

  meant(word: string, work: Work) {
    this.typedFor.set(word, [...(this.typedFor.get(word) ?? []), work]);
    return word;
  }
}

export class Marker {
  tab: FakeTab;
  /** Every refusal that their tab has shown. */
  readonly shown = new Map<string, RefusedEdit>();
  /** The edit that they have begun. */
  private begun: { kind: "comment" | "remark" | "mark"; work: Work } | undefined;
  private unsavedMark: string | undefined;

  constructor(
    server: FakeServer,
    private readonly intentions: Intentions,
  ) {
    this.tab = new FakeTab(server);
  }

  get controller() {
    return this.tab.controller;
  }

  private get onScreen(): Work {
    return `${this.tab.shown} ${answerAt(this.controller.place).stamp}`;
  }

  readNotices() {
    for (const edit of this.controller.queue.refused) {
      this.shown.set(edit.id, edit);
      const { mark = null, comment = "", applied } = changeIn(edit);
      for (const word of this.intentions.wordsIn([mark, comment, applied])) {
        if (this.intentions.typedFor.get(word)?.includes(workOf(edit)))
          this.intentions.accountedFor.add(word);
      }
    }
  }

  /** Goes on with a comment or a new remark, or else begins a comment. */
  typeWord() {
    if (!this.begun || this.begun.kind === "mark") {
      if (!this.click("comment")) return;
      this.begun = { kind: "comment", work: this.onScreen };
    }
    this.tab.type(` ${this.intentions.newWord(this.begun.work)}`);
  }

  /** With `other`, they give the mark that is in that marker's box, if it is for the same work. */
  beginMark(other?: Marker) {
    if (!this.click("mark")) return;
    this.intentions.accountedFor.add(this.tab.screen.markBox.value); // they type over it
    const theirs = other?.tab.screen.markBox.value ?? "";
    const isSameWork = this.intentions.typedFor.get(theirs)?.includes(this.onScreen);
    const mark = isSameWork ? theirs : this.intentions.newMark(this.onScreen);
    this.begun = { kind: "mark", work: this.onScreen };
    this.intentions.confirmed.add(this.onScreen);
    this.unsavedMark = mark;
    this.tab.type(mark);
  }

  beginRemark() {
    if (!this.click("mark")) return;
    this.begun = { kind: "remark", work: this.onScreen };
    this.intentions.confirmed.add(this.onScreen);
    this.tab.type(`+${this.intentions.newWord(this.onScreen)}`);
  }

  /** Applies the newest remark, or takes it off. */
  pressLetter() {
    if (!this.click("mark")) return;
    const remark = this.controller.marks.remarksFor(this.controller.place.question).at(-1);
    if (!remark) return;
    for (const word of this.intentions.wordsIn([null, remark.words, []]))
      this.intentions.meant(word, this.onScreen);
    this.intentions.confirmed.add(this.onScreen);
    this.tab.type(remark.key);
  }

  /** Types a word that begins with a remark's letter into the mark's box, and drops it. */
  slip() {
    if (!this.click("mark")) return;
    this.intentions.confirmed.add(this.onScreen);
    this.tab.type("ba");
    this.tab.press("Escape");
  }

  /** Presses Enter, which they mean for the work on which they began. */
  finish() {
    const { begun } = this;
    if (this.controller.isOpen && this.controller.editor.draft) {
      void this.controller.editor.save();
    } else if (begun?.kind !== "remark" && (begun || this.click("mark"))) {
      this.intentions.confirmed.add(begun?.work ?? this.onScreen);
      this.tab.type("\n");
    }
    this.begun = undefined;
  }

  step(by: number) {
    if (this.click("mark")) this.tab.press(by > 0 ? "ArrowDown" : "ArrowUp");
  }

  /** Tells whether there was anything to undo. */
  undo() {
    if (!this.click("mark")) return false;
    const { outbox } = this.controller.queue;
    const waiting = outbox.length;
    this.tab.press("z", { ctrlKey: true });
    const undoing = outbox.slice(waiting).at(-1);
    if (undoing && "student" in undoing) {
      for (const word of this.intentions.wordsIn(undoing.old))
        this.intentions.accountedFor.add(word);
    }
    return undoing !== undefined;
  }

  /** Answers the first notice with Save mine or Undo anyway, or else with the other button. */
  decide(insists: boolean) {
    if (!this.click("elsewhere")) return;
    const [refused] = [...this.controller.queue.refusedUndos, ...this.controller.queue.refused];
    if (!refused) return;
    if (!insists) return this.controller.dropMine(refused);
    if ("remark" in refused) {
      this.intentions.undoneAnyway.add(refused.remark.id);
      return this.controller.undoAnyway(refused);
    }
    if (!this.controller.placeToSave(refused)) return;
    this.controller.goTo(refused);
    if (this.tab.shown !== `${refused.student}/${refused.question}`) return;
    for (const word of this.intentions.wordsIn(refused.new))
      this.intentions.meant(word, this.onScreen);
    if (
      refused.confirms ||
      markOf(refused.new) !== markOf(refused.old) ||
      changeIn(refused).applied.length
    ) {
      this.intentions.confirmed.add(this.onScreen);
    }
    if (workOf(refused) !== this.onScreen) {
      // They choose to put it over whatever they have since typed for the new work.
      const { markBox, commentBox } = this.tab.screen;
      const typed = this.intentions.wordsIn([markBox.value, commentBox.value, []]);
      for (const word of typed) this.intentions.accountedFor.add(word);
    }
    this.controller.saveMine(refused);
  }

  async reload() {
    this.begun = undefined;
    this.tab = await this.tab.reload();
  }

  /** Leaves what they were typing. It fails while there is no answer, or the dialog is open. */
  private click(on: "mark" | "comment" | "elsewhere") {
    if (!this.controller.isOpen || this.controller.editor.draft) return false;
    // A mark of their own in the box is saved by leaving it. Otherwise they type straight on.
    const isLeaving = on === "comment" || this.tab.screen.markBox.value === this.unsavedMark;
    this.unsavedMark = undefined;
    this.begun = undefined;
    if (isLeaving) this.tab.moveFocus("elsewhere");
    if (on === "mark") this.controller.boxes.focus();
    else this.tab.moveFocus(on);
    return true;
  }
}
