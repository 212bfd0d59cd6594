// The steps that Undo can take back.
import type { Edit } from "./edits";
import { markOf, remarksOf, same } from "./given";
import type { Remark } from "./remarks";

/** For a remark that was new, `old` is the same remark, deleted. */
export interface RemarkStep {
  remark: Remark;
  old: Remark;
}

export type Step = Edit | RemarkStep;

export const isRemarkStep = (step: Step) => "remark" in step;

const changesOnlyComment = (edit: Edit) =>
  same(markOf(edit.old), markOf(edit.new)) && same(remarksOf(edit.old), remarksOf(edit.new));

/** The steps, once the server has taken this edit. */
export function stepsAfter(steps: readonly Step[], edit: Edit): readonly Step[] {
  if (edit.cancels) return steps.slice(0, -edit.cancels);
  if (edit.isUndo) return steps;
  const last = steps.at(-1);
  // A comment is saved at each pause, but is undone as a whole.
  const continuesComment =
    last &&
    !isRemarkStep(last) &&
    last.student === edit.student &&
    last.question === edit.question &&
    changesOnlyComment(last) &&
    changesOnlyComment(edit);
  return continuesComment ? steps.with(-1, { ...last, new: edit.new }) : [...steps, edit];
}

export const reversed = (edit: Edit): Edit => ({
  ...edit,
  old: edit.new,
  new: edit.old,
  stale: edit.wasStale,
  isUndo: true,
});
