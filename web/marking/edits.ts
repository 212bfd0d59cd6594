// The changes that the page sends, and keeps in the tab. A tab outlives an upgrade of the server,
// so these shapes must stay as they are.
import type { Given, RemarkIds } from "./given";

/** It names its answer, so the page can move on at once and no late save can reach another. */
export interface Edit {
  /** The student's `id`. */
  student: string;
  label: string;
  question: string;
  /** Of the work that was shown. */
  stamp: string;
  /** Whether `old` was given for earlier work. */
  wasStale: boolean;
  /** What it was typed over, by which the server can tell a clash. */
  old: Given;
  new: Given;
  /** Whether `new` is still to count as given for earlier work. */
  stale?: boolean;
  isUndo?: boolean;
  /** How many of the last undo steps it takes back, where letters turn out to be a word. */
  cancels?: number;
}

/** The boxes as they stand, before they are saved. */
export interface Typing extends Edit {
  new: readonly [mark: string, comment: string, remarks: RemarkIds];
}

export interface RefusedEdit extends Edit {
  why: string;
}
