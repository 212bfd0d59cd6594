// The dialog in which a remark is made, changed or deleted.
import { counted } from "../../shared/words";
import type { Controller } from "../controller";
import type { Place } from "../people";
import * as wording from "../wording";
import { button, redraw, showText } from "./drawing";
import { dialogParts as parts } from "./parts";

export function listenToDialog({ editor }: Controller) {
  parts.form.oninput = () => {
    const { words, deduction, isPublic } = parts;
    editor.type({ words: words.value, deduction: deduction.value, public: isPublic.checked });
  };
  parts.form.onsubmit = (event) => {
    event.preventDefault();
    void editor.save();
  };
  parts.words.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    parts.deduction.select();
  };
  parts.delete.onclick = () => editor.save({ deleted: true });
  parts.cancel.onclick = () => editor.close();
  parts.dialog.oncancel = (event) => {
    event.preventDefault();
    editor.close();
  };
}

export const focusAnswersInDialog = () => parts.answers.querySelector("button")?.focus();

export function drawDialog(controller: Controller) {
  const { editor, marks } = controller;
  const { draft, answers, problem } = editor;
  if (!draft) {
    parts.dialog.close();
    return;
  }
  const { old, typed, begunAt } = draft;
  showText(parts.title, `${old ? "A" : "A new"} remark for ${begunAt.question}`);
  for (const box of ["words", "deduction"] as const) {
    if (parts[box].value !== typed[box]) parts[box].value = typed[box];
  }
  parts.isPublic.checked = typed.public;
  showText(parts.deductionHelp, wording.deductionHelp(editor.place ?? controller.place));
  const ofNewRemark = editor.place ? "" : wording.REMARK_LOST_ITS_ANSWER;
  showText(parts.effect, old ? wording.effectOfRemark(marks, answers) : ofNewRemark);
  showText(parts.problem, problem);
  parts.problem.hidden = !problem;
  const howMany = counted(answers.length, "answer");
  const make = editor.place ? "Make it, and apply it" : "Make it";
  showText(parts.save, old ? `Change it on ${howMany}` : make);
  showText(parts.delete, `Delete it from ${howMany}`);
  parts.delete.hidden = !old;
  drawAnswers(controller, answers);
  if (!parts.dialog.open) {
    parts.dialog.showModal();
    parts.words.focus();
  }
}

function drawAnswers(controller: Controller, answers: Place[]) {
  const title = (place: Place) => wording.answerWithRemark(controller.marks, place);
  const go = (place: Place) => {
    controller.editor.close();
    controller.go(place);
  };
  const shown = answers.map((place) => [place.student.id, place.question.name, title(place)]);
  redraw(parts.answers, shown, () => answers.map((place) => button(() => go(place), title(place))));
}
