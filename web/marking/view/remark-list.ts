// The list of a question's shared remarks.
import { element } from "../../shared/dom";
import { counted } from "../../shared/words";
import type { Controller } from "../controller";
import type { Remark } from "../remarks";
import { button, redraw } from "./drawing";
import { markup } from "./markup";
import { parts } from "./parts";
import { focusAnswersInDialog } from "./remark-dialog";

const EMPTY = "None yet. A remark has words and a deduction, and one key gives it to an answer.";

interface Row {
  remark: Remark;
  isApplied: boolean;
  count: number;
}

export function drawRemarks(controller: Controller) {
  const { marks, place } = controller;
  const rows = marks.remarksFor(place.question).map((remark) => ({
    remark,
    isApplied: marks.hasRemark(place, remark),
    count: marks.answersWith(remark).length,
  }));
  redraw(parts.remarks, rows, () =>
    rows.length ? rows.flatMap((row) => buttons(controller, row)) : [element("p", {}, EMPTY)],
  );
}

function buttons(controller: Controller, row: Row) {
  const { server, boxes } = controller;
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
  const listAnswers = () => {
    controller.editRemark(remark);
    focusAnswersInDialog();
  };
  return [
    toggle,
    button(listAnswers, counted(row.count, "answer")),
    button(() => controller.editRemark(remark), "Edit"),
  ];
}
