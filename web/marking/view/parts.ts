// The parts of wrmc_grader/marking/page.html.
import { find } from "../../shared/dom";

export const parts = {
  title: find(document, "h1"),
  questionMenu: find(document, "#question", HTMLSelectElement),
  studentMenu: find(document, "#student", HTMLSelectElement),
  previous: find(document, "#previous"),
  next: find(document, "#next"),
  progressBar: find(document, "progress", HTMLProgressElement),
  progress: find(document, "#left"),
  upload: find(document, "#upload"),
  notes: find(document, "#notes"),
  work: find(document, "#work"),
  form: find(document, "#marking"),
  mark: find(document, "#mark", HTMLInputElement),
  outOf: find(document, "#out-of"),
  stale: find(document, "#stale"),
  comment: find(document, "#comment", HTMLTextAreaElement),
  typesetComment: find(document, "#typeset"),
  earlierComments: find(document, "#earlier"),
  problems: find(document, "#problem"),
  undo: find(document, "#undo", HTMLButtonElement),
  saving: find(document, "#saved"),
  newRemark: find(document, "#new-remark"),
  remarks: find(document, "#remarks"),
  rubric: find(document, "#rubric"),
  model: find(document, "#model"),
  prompt: find(document, "#prompt"),
};

export const searchParts = {
  whole: find(document, "#finder"),
  box: find(document, "#search", HTMLInputElement),
  found: find(document, "#found"),
};

export const dialogParts = {
  dialog: find(document, "#editor", HTMLDialogElement),
  form: find(document, "#editor form"),
  title: find(document, "#editor-title"),
  words: find(document, "#words", HTMLTextAreaElement),
  deduction: find(document, "#deduction", HTMLInputElement),
  deductionHelp: find(document, "#deduction-help"),
  isPublic: find(document, "#public", HTMLInputElement),
  effect: find(document, "#reach"),
  problem: find(document, "#editor-problem"),
  save: find(document, "#keep-remark"),
  delete: find(document, "#delete-remark"),
  cancel: find(document, "#close-editor"),
  answers: find(document, "#carriers"),
};
