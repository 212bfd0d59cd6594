// The steps that Undo can take back.
import { type Edit, follows, newId } from "./edits";
import { changed, commentOf, type Given, markOf, remarksOf, same } from "./given";
import type { Remark } from "./remarks";

/** For a remark that was new, `old` is the same remark, deleted. */
export interface RemarkStep {
  id: string;
  remark: Remark;
  old: Remark;
  /** How many answers it was then on. If that has changed, Undo asks first. */
  count: number;
  /** Is set while it waits to be sent, in order to be undone. */
  takesBack?: string[];
}

export interface RefusedRemarkUndo extends RemarkStep {
  why: string;
}

export type Step = Edit | RemarkStep;

export const isRemarkStep = (step: Step) => "remark" in step;

const changesOnlyComment = (edit: Edit) =>
  same(markOf(edit.old), markOf(edit.new)) &&
  same(remarksOf(edit.old), remarksOf(edit.new)) &&
  !edit.confirms;

/** The steps, once the server has taken this. */
export function stepsAfter(steps: readonly Step[], sent: Step): readonly Step[] {
  const { takesBack } = sent;
  if (takesBack) return steps.filter(({ id }) => !takesBack.includes(id));
  if (isRemarkStep(sent)) return [...steps, sent];
  if (sent.isUndo) return steps;
  const last = steps.at(-1);
  // A comment is saved at each pause, but is undone as a whole.
  const continuesComment =
    last &&
    !isRemarkStep(last) &&
    follows(sent, last) &&
    changesOnlyComment(last) &&
    changesOnlyComment(sent);
  return continuesComment ? steps.with(-1, { ...last, new: sent.new }) : [...steps, sent];
}

/**
 * An undo may be queued before the server has `sent`. It must go back to what the server `found`,
 * since another tab may have given the same meanwhile.
 */
export function aimedAt(found: Given, sent: Edit, waiting: Step): Step {
  if (isRemarkStep(waiting) || waiting.takesBack?.[0] !== sent.id) return waiting;
  const part = <Part extends Given[number]>(of: (given: Given) => Part) =>
    of(same(of(sent.old), of(sent.new)) ? waiting.new : found);
  const parts = { mark: part(markOf), comment: part(commentOf), remarks: part(remarksOf) };
  return { ...waiting, new: changed(waiting.new, parts) };
}

/** What to send, in order to undo a step. */
export function reversed(step: Step): Step {
  const takesBack = [step.id];
  if (isRemarkStep(step)) return { ...step, takesBack };
  const stale = step.wasStale && step.confirms !== false;
  const swapped = { old: step.new, new: step.old };
  return { ...step, ...swapped, id: newId(), confirms: false, stale, isUndo: true, takesBack };
}
