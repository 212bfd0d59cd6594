// Passes the marker's keys and clicks to the controller.
import type { Controller } from "../controller";
import { type Focus, handleKey, type ViewActions } from "../keys";
import { parts, searchParts } from "./parts";

function focusOf(target: EventTarget | null): Focus {
  if (target === parts.mark) return "mark";
  if (target === parts.comment) return "comment";
  if (target === parts.progress) return "progress";
  if (!(target instanceof Element)) return "elsewhere";
  if (target.closest("dialog, #finder, select")) return "own keys";
  return parts.remarks.contains(target) ? "remarks" : "elsewhere";
}

const scrollWork = (screens: number) => parts.work.scrollBy(0, screens * parts.work.clientHeight);

export function listenToKeys(controller: Controller) {
  const view: ViewActions = {
    search: () => searchParts.box.select(),
    scrollUp: () => scrollWork(-0.8),
    scrollDown: () => scrollWork(0.8),
  };
  document.onkeydown = (event) => handleKey(controller, view, event, focusOf(event.target));
  document.onpointerdown = () => {
    if (controller.isOpen) controller.boxes.endLetterRun();
  };
}

export function listenToBoxes(controller: Controller) {
  parts.mark.oninput = () => {
    if (controller.isOpen) controller.boxes.onMarkInput();
  };
  parts.mark.onblur = () => {
    if (controller.isOpen) controller.boxes.save();
  };
  parts.comment.oninput = () => {
    if (controller.isOpen) controller.boxes.onCommentInput();
  };
  parts.comment.onblur = () => {
    if (controller.isOpen) controller.onCommentBlur();
  };
}

export function listenToButtons(controller: Controller) {
  parts.form.onsubmit = (event) => {
    event.preventDefault();
    controller.saveAndGoOn();
  };
  // The focus stays in the box, or Undo would first save what it is meant to drop.
  parts.undo.onmousedown = (event) => event.preventDefault();
  parts.undo.onclick = ({ detail: clicks }) => {
    if (clicks < 2) controller.undo(); // a double click is one
  };
  parts.previous.onclick = () => controller.step(-1);
  parts.next.onclick = () => controller.step(1);
  parts.newRemark.onclick = () => controller.editRemark();
  parts.studentMenu.onchange = () => {
    const student = controller.marks.people.students[parts.studentMenu.selectedIndex];
    if (student) controller.go({ ...controller.place, student }, { focus: false });
  };
  parts.questionMenu.onchange = () => {
    const question = controller.marks.people.questions[parts.questionMenu.selectedIndex];
    if (question) controller.go({ ...controller.place, question }, { focus: false });
  };
}
