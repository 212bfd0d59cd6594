// What the tab keeps, so that a reload loses nothing, even while the server is stopped.
import { newId, type RefusedEdit, type Typing } from "./edits";
import type { RemarkDraft } from "./remarks";
import { isRemarkStep, type RefusedRemarkUndo, type Step } from "./undo";

const MOST_STEPS_KEPT = 200;

export interface Kept {
  outbox: Step[];
  refused: RefusedEdit[];
  refusedUndos: RefusedRemarkUndo[];
  steps: readonly Step[];
  typing?: Typing;
  draft?: RemarkDraft;
}

/** An earlier release kept no ids, and did not count a remark's answers. */
const completed = <T extends Step>(step: T): T => ({
  ...step,
  id: step.id ?? newId(),
  ...(isRemarkStep(step) && { count: step.count ?? 0 }),
});

export function parseKept(text: string | null): Kept {
  const kept = JSON.parse(text ?? "{}") as Partial<Kept>;
  return {
    ...kept,
    outbox: (kept.outbox ?? []).map(completed),
    refused: (kept.refused ?? []).map(completed),
    refusedUndos: kept.refusedUndos ?? [],
    steps: (kept.steps ?? []).map(completed),
    typing: kept.typing && completed(kept.typing),
  };
}

export function keptText({ outbox, refused, refusedUndos, steps, typing, draft }: Kept) {
  const last = steps.slice(-MOST_STEPS_KEPT);
  return JSON.stringify({ outbox, refused, refusedUndos, steps: last, typing, draft });
}
