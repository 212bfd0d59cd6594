// The document, as the controller sees it.
import type { MarkBox, TextBox } from "../boxes";
import type { Controller, Screen } from "../controller";
import * as answer from "./answer";
import { showText } from "./drawing";
import { drawNotes, drawProblems } from "./notices";
import { parts } from "./parts";
import { drawDialog } from "./remark-dialog";
import { drawRemarks } from "./remark-list";

const { mark } = parts;

const textBox = (box: HTMLInputElement | HTMLTextAreaElement): TextBox => ({
  get value() {
    return box.value;
  },
  set value(text) {
    box.value = text;
  },
  focus: () => box.focus(),
  hasFocus: () => document.activeElement === box,
});

const markBox: MarkBox = Object.assign(textBox(mark), {
  select: () => mark.select(),
  insert: (text: string) =>
    mark.setRangeText(text, mark.selectionStart ?? 0, mark.selectionEnd ?? 0, "end"),
});

export function makeScreen(draw: () => void): Screen {
  return {
    markBox,
    commentBox: textBox(parts.comment),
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

export function drawPage(controller: Controller) {
  answer.drawWork(controller);
  answer.drawGuidance(controller);
  answer.drawProgress(controller);
  answer.drawMark(controller);
  drawRemarks(controller);
  answer.drawEarlierComments(controller);
  drawProblems(controller);
  drawNotes(controller);
  drawDialog(controller);
}
