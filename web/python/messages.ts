// What the page asks of Python, and what it hears back. The other side is wrmc_site/worker/requests.py.
import type { WorkbenchFields } from "../store/items";

/** A cell, as Python is told of it. */
export interface CellCode {
  id: string;
  kind: "cell" | "solution" | "exercise" | "own";
  /** As the reader has it. */
  source: string;
  /** As the book has it. */
  original: string;
  /** The id of the solution that holds it, if one does. */
  within: string;
  /** The seed of whatever it draws with no seed of its own. */
  seed?: string;
  /** Whether the reader stopped this very code, so that it may never end. */
  stopped?: boolean;
}

/** What Python says that a result rests on. Where it does not, that is all that the cell sees. */
export interface Basis {
  /** The ids of the cells whose results may have reached it. */
  uses?: string[];
  /** The names that it took, or would have taken, from earlier answers. */
  borrows?: string[];
  /** The ids of those of the cells that drew with no seed. */
  draws?: string[];
}

/** One slider of wrmc.interact. */
export interface SliderRange {
  name: string;
  low: number;
  high: number;
  step: number;
  start: number;
}
export type SliderValues = Record<string, number>;
export type SliderPosition = SliderRange & { value: number };

/** `cells` goes from the top of the page down to the cell to run. */
export type Request =
  | { run: { cells: CellCode[]; check: string; sliders: SliderPosition[] } }
  | { slide: { cells: CellCode[]; panel: number; values: SliderValues } }
  | { chain: WorkbenchFields }
  | { open: { released: string; file: string } }
  | { check: string };

type OfAnyRequest = "status" | "error" | "stopped" | "done";
type OfACell = "stdout" | "stderr" | "note" | "picture" | "sliders" | "panel" | "basis";
type OfAnExercise = "verdict" | "feedback";
type OfAnAssignment = "opened" | "running" | "finding" | "unchecked" | "checked";
export type Kind = OfAnyRequest | OfACell | OfAnExercise | OfAnAssignment | "chain";
export type Listener = (kind: Kind, text: string) => void;

/** The worker also speaks of itself: it has "failed", or needs a "restart" to free its memory. */
export type WorkerKind = Kind | "failed" | "restart";

// In a message, a link to a cell is its id and its words, between three control characters.
// oxlint-disable-next-line no-control-regex
const LINK = /\x02([^\x1f\x03]*)\x1f([^\x03]*)\x03/g;

export const linkToCell = (id: string, words: string) => `\x02${id}\x1f${words}\x03`;
export const withoutLinks = (text: string) => text.replace(LINK, "$2");

export function splitAtLinks(text: string): (string | { id: string; words: string })[] {
  const parts = [];
  let done = 0;
  for (const link of text.matchAll(LINK)) {
    const [whole, id = "", words = ""] = link;
    parts.push(text.slice(done, link.index), { id, words });
    done = link.index + whole.length;
  }
  return [...parts, text.slice(done)];
}
