// The document, as the controller sees it.
import type { MarkBox } from "../boxes";
import type { Controller, Screen } from "../controller";
import * as answer from "./answer";
import { showText } from "./drawing";
import { drawNotes, drawProblems } from "./notices";
import { parts } from "./parts";
import type { RemarkDialog } from "./remark-dialog";
import { drawRemarks } from "./remark-list";

const { mark } = parts;

const markBox: MarkBox = {
  get value() {
    return mark.value;
  },
  set value(text) {
    mark.value = text;
  },
  focus: () => mark.focus(),
  hasFocus: () => document.activeElement === mark,
  select: () => mark.select(),
  insert: (text) =>
    mark.setRangeText(text, mark.selectionStart ?? 0, mark.selectionEnd ?? 0, "end"),
};

export function makeScreen(draw: () => void): Screen {
  return {
    markBox,
    commentBox: parts.comment,
    get hash() {
      return location.hash;
    },
    set hash(hash) {
      history.replaceState(null, "", hash);
    },
    showTitle(assignment) {
      document.title = `Marking ${assignment}`;
      parts.title.textContent = `Marking ${assignment}`;
    },
    showMessage: (text) => showText(parts.work, text),
    draw,
    focusProgress: () => parts.progress.focus(),
  };
}

export function drawPage(controller: Controller, dialog: RemarkDialog) {
  answer.drawWork(controller);
  answer.drawGuidance(controller);
  answer.drawProgress(controller);
  answer.drawMark(controller);
  drawRemarks(controller, dialog);
  answer.drawEarlierComments(controller);
  drawProblems(controller);
  drawNotes(controller);
}
