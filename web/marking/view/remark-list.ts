// The list of a question's shared remarks.
import { element } from "../../shared/dom";
import { counted } from "../../shared/words";
import type { Controller } from "../controller";
import type { Remark } from "../remarks";
import { button, redraw } from "./drawing";
import { markup } from "./markup";
import { parts } from "./parts";
import type { RemarkDialog } from "./remark-dialog";

const EMPTY = "None yet. A remark has words and a deduction, and one key gives it to an answer.";

interface Row {
  remark: Remark;
  isApplied: boolean;
  count: number;
}

export function drawRemarks(controller: Controller, dialog: RemarkDialog) {
  const { marks, place } = controller;
  const rows = marks.remarksFor(place.question).map((remark) => ({
    remark,
    isApplied: marks.hasRemark(place, remark),
    count: marks.answersWith(remark, place.question).length,
  }));
  redraw(parts.remarks, rows, () =>
    rows.length
      ? rows.flatMap((row) => buttons(controller, dialog, row))
      : [element("p", {}, EMPTY)],
  );
}

function buttons({ server, boxes }: Controller, dialog: RemarkDialog, row: Row) {
  const { remark } = row;
  const press = ({ detail: clicks }: MouseEvent) => {
    if (clicks < 2) boxes.toggle(remark);
    // After a click, the keys must work again. From the keyboard, the focus stays.
    if (clicks) boxes.focus();
  };
  const toggle = button(
    press,
    element("kbd", {}, remark.key),
    element("b", {}, remark.cost || "0"),
    element("span", {}, markup(server, remark.typeset)),
  );
  toggle.setAttribute("aria-pressed", `${row.isApplied}`);
  return [
    toggle,
    button(() => dialog.open(remark, { atAnswers: true }), counted(row.count, "answer")),
    button(() => dialog.open(remark), "Edit"),
  ];
}
