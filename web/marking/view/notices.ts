// What the marker must be told: notes on the files, and edits that could not be saved.
import { element } from "../../shared/dom";
import type { Controller } from "../controller";
import type { RefusedEdit } from "../edits";
import { isSamePlace, toHash } from "../places";
import type { RefusedRemarkUndo } from "../undo";
import * as wording from "../wording";
import { button, redraw, warningBox } from "./drawing";
import { markup } from "./markup";
import { parts } from "./parts";

export function drawProblems(controller: Controller) {
  const { queue, boxes, place } = controller;
  const lines = [queue.trouble, boxes.problem].filter(Boolean);
  const { refused, refusedUndos } = queue;
  parts.problems.hidden = !lines.length && !refused.length && !refusedUndos.length;
  const { version } = controller.marks.people;
  redraw(parts.problems, [lines, refused, refusedUndos, toHash(place), version], () => [
    ...lines.map((line) => element("p", {}, line)),
    ...refused.map((edit) => refusal(controller, edit)),
    ...refusedUndos.map((undo) => refusedUndo(controller, undo)),
  ]);
}

function refusedUndo(controller: Controller, undo: RefusedRemarkUndo) {
  return element(
    "div",
    {},
    element("p", {}, wording.refusedUndo(undo)),
    button(() => controller.undoAnyway(undo), "Undo anyway"),
    button(() => controller.dropMine(undo), "Keep the remark"),
  );
}

function refusal(controller: Controller, edit: RefusedEdit) {
  const notice = element("div", {}, element("p", {}, wording.refusal(controller.marks, edit)));
  const place = controller.placeToSave(edit);
  // The marker must have the answer before them to overwrite its mark.
  if (place && isSamePlace(place, controller.place)) {
    notice.append(button(() => controller.saveMine(edit), "Save mine"));
  } else if (place) {
    notice.append(button(() => controller.goTo(edit), "Show that answer"));
  }
  notice.append(button(() => controller.dropMine(edit), "Drop mine"));
  return notice;
}

const dismissible = (note: string, dismiss: () => void) =>
  warningBox(`${note} `, button(dismiss, "Dismiss"));

export function drawNotes(controller: Controller) {
  const { server, queue, marks, note: ownNote } = controller;
  const { notes, warning } = marks.state;
  const filesLeftOut = marks.people.left_out;
  redraw(parts.notes, [ownNote, notes, warning, filesLeftOut], () => [
    ...(warning ? [warningBox(warning)] : []),
    ...(ownNote ? [dismissible(ownNote, () => controller.dismissNote())] : []),
    ...notes.map((note) => dismissible(note, () => queue.dismissNote(note))),
    ...filesLeftOut.map((link) => markup(server, `<p>Left out, as nobody's: ${link}</p>`)),
  ]);
}
