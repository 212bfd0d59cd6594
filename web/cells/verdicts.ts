// What a Run or a Check comes to, from the messages that Python sends.
import { withoutLinks, type CellCode, type Kind } from "../python/messages";
import type { Item, TextItem, Verdict } from "../store/items";
import { fingerprint } from "./freshness";

export const VERDICT_WORDS: Record<Verdict, string> = {
  right: "Your answer, which was right.",
  wrong: "Your answer, not yet right.",
};

export interface Outcome {
  verdict?: Verdict;
  feedback: string;
  /** The ids of the cells that Python ran. */
  uses?: string[];
  isStopped: boolean;
}

/** An assignment's test is right unless it raises an error. An exercise waits for its verdict. */
export function outcomeAtStart(isTest: boolean): Outcome {
  return { verdict: isTest ? "right" : undefined, feedback: "", isStopped: false };
}

export function outcomeAfter(outcome: Outcome, kind: Kind, text: string): Outcome {
  switch (kind) {
    case "uses":
      return { ...outcome, uses: JSON.parse(text) };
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
        uses: undefined, // any exercise above might now supply what was missing
      };
    default:
      return outcome;
  }
}

/** Returns what to store of a finished Run of `text`, or null if it judged nothing. */
export function judgedItem(outcome: Outcome, text: string, cells: CellCode[]): TextItem | null {
  const { verdict, feedback, uses, isStopped } = outcome;
  if (!verdict || isStopped) return null;
  return { text, verdict, feedback: withoutLinks(feedback), basis: fingerprint(cells, uses), uses };
}

/** A stored verdict counts only for the edition of the exercise that gave it. */
export function storedVerdict(item: Item | null, original: string): Verdict | undefined {
  const verdict = item?.original === original ? item.verdict : undefined;
  return verdict && verdict in VERDICT_WORDS ? verdict : undefined;
}
