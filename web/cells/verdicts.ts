// What a Run or a Check comes to, from the messages that Python sends.
import { withoutLinks, type Basis, type CellCode, type Kind } from "../python/messages";
import type { Item, Judgement, Verdict } from "../store/items";
import { fingerprint } from "./freshness";

export const VERDICT_WORDS: Record<Verdict, string> = {
  right: "Your answer, which was right.",
  wrong: "Your answer, not yet right.",
};

export interface Outcome {
  verdict?: Verdict;
  feedback: string;
  basis: Basis;
  isStopped: boolean;
}

/** An assignment's test is right unless it raises an error. An exercise waits for its verdict. */
export function outcomeAtStart(isTest: boolean): Outcome {
  return { verdict: isTest ? "right" : undefined, feedback: "", basis: {}, isStopped: false };
}

export function outcomeAfter(outcome: Outcome, kind: Kind, text: string): Outcome {
  switch (kind) {
    case "basis":
      return { ...outcome, basis: JSON.parse(text) };
    case "verdict":
      return { ...outcome, verdict: text === "right" ? "right" : "wrong" };
    case "feedback":
      return { ...outcome, feedback: text };
    case "stopped":
      return { ...outcome, isStopped: true };
    case "error":
      return {
        ...outcome,
        verdict: outcome.verdict && "wrong",
        feedback: `Not yet. ${text.split("\n").findLast(Boolean)}`,
        // Any exercise above might now supply what was missing.
        basis: { draws: outcome.basis.draws },
      };
    default:
      return outcome;
  }
}

/** Returns what to store of a finished Run, or null if it judged nothing. */
export function judgementOf(outcome: Outcome, cells: CellCode[]): Judgement | null {
  const { verdict, basis, isStopped } = outcome;
  if (!verdict || isStopped) return null;
  const feedback = withoutLinks(outcome.feedback);
  const { uses, borrows } = basis;
  return { verdict, feedback, basis: fingerprint(cells, basis), uses, borrows };
}

/** A stored verdict counts only for the edition of the exercise that gave it. */
export function storedVerdict(item: Item | null, original: string): Verdict | undefined {
  const verdict = item?.original === original ? item.verdict : undefined;
  return verdict && verdict in VERDICT_WORDS ? verdict : undefined;
}
