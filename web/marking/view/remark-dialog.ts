// The dialog in which a remark is made, changed or deleted.
import { counted } from "../../shared/words";
import type { Controller } from "../controller";
import type { Place, Question } from "../people";
import { asChange, caughtUp, deductionText, type Remark, type RemarkChange } from "../remarks";
import { messageOf } from "../server";
import * as wording from "../wording";
import { button } from "./drawing";
import { dialogParts as parts } from "./parts";

const typed = () => ({ words: parts.words.value, deduction: parts.deduction.value });

export class RemarkDialog {
  /** The remark in the dialog, unless it is a new one. */
  private remark: Remark | undefined;
  /** How many answers the marker was told that it is on. */
  private count = 0;
  private isSaving = false;

  constructor(private readonly controller: Controller) {
    parts.form.onsubmit = (event) => {
      event.preventDefault();
      void this.save({ ...typed(), deleted: false });
    };
    parts.words.onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      parts.deduction.select();
    };
    parts.delete.onclick = () => {
      if (this.remark) void this.save({ ...asChange(this.remark), deleted: true });
    };
    parts.cancel.onclick = () => this.close();
    parts.dialog.oncancel = (event) => {
      event.preventDefault();
      this.close();
    };
  }

  open(remark?: Remark, { atAnswers = false } = {}) {
    if (!this.controller.boxes.save()) return;
    const { place } = this.controller;
    this.remark = remark;
    parts.title.textContent = `${remark ? "A" : "A new"} remark for ${place.question.name}`;
    parts.words.value = remark?.words ?? "";
    parts.deduction.value = remark ? deductionText(remark) : "";
    parts.deductionHelp.textContent = wording.deductionHelp(place);
    parts.problem.hidden = true;
    this.showAnswers(place.question);
    parts.dialog.showModal();
    const firstAnswer = atAnswers ? parts.answers.querySelector("button") : null;
    (firstAnswer ?? parts.words).focus();
  }

  /** It moves the focus itself, as the dialog's event comes too late for the very next key. */
  private close() {
    parts.dialog.close();
    this.controller.boxes.focus();
  }

  private showAnswers(question: Question) {
    const { marks } = this.controller;
    const { remark } = this;
    const answers = remark ? marks.answersWith(remark, question) : [];
    this.count = answers.length;
    const howMany = counted(this.count, "answer");
    parts.effect.textContent = remark ? wording.effectOfRemark(marks, answers) : "";
    parts.save.textContent = remark ? `Change it on ${howMany}` : "Make it, and apply it";
    parts.delete.textContent = `Delete it from ${howMany}`;
    parts.delete.hidden = !remark;
    parts.answers.replaceChildren(
      ...answers.map((place) =>
        button(() => this.go(place), wording.answerWithRemark(marks, place)),
      ),
    );
  }

  private go(place: Place) {
    this.close();
    this.controller.go(place);
  }

  private async save(change: Omit<RemarkChange, "question">) {
    if (this.isSaving) return;
    this.isSaving = true;
    const { queue, boxes, place } = this.controller;
    try {
      const sent = { ...change, question: place.question.name };
      const saved = await queue.saveRemark(this.remark ?? null, sent, this.count);
      this.close();
      if (!this.remark) boxes.toggle(saved);
    } catch (error) {
      parts.problem.hidden = false;
      parts.problem.textContent = messageOf(error);
      await queue.refresh();
      this.catchUp();
      this.showAnswers(place.question);
    } finally {
      this.isSaving = false;
    }
  }

  /** Takes in what another tab did to the remark. */
  private catchUp() {
    const opened = this.remark;
    if (!opened) return;
    this.remark = this.controller.marks.state.remarks.find(({ id }) => id === opened.id);
    if (!this.remark) return;
    const texts = caughtUp(typed(), opened, this.remark);
    for (const box of ["words", "deduction"] as const) {
      if (parts[box].value !== texts[box]) parts[box].value = texts[box];
    }
  }
}
