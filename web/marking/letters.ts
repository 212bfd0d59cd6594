// Tells letters that apply remarks from a word that was typed into the mark's box.
//
// A remark's letter applies it at once. A letter that is no remark's shows that those just before
// it began a word, such as "blank". Their remarks then go back to how they were, and the word goes
// into the box, to be refused.
import type { RemarkIds } from "./given";
import type { Remark } from "./remarks";
import { parseMark } from "./typed-mark";

const LONGEST_PAUSE = 2000; // milliseconds, within a word

/** Letters that have applied remarks, but may yet turn out to begin a word. */
export interface LetterRun {
  letters: string;
  /** The ids of their edits. */
  edits: string[];
  /** When the last was typed. */
  time: number;
  /** How the answer stood before the first. */
  before: { remarks: RemarkIds; stale: boolean };
}

/** A letter, or what may stand between letters: any character but a digit or a command. */
export const isLetter = (key: string) => /^[^\p{Nd}+/]$/u.test(key);

export const endsRun = (key: string) => !isLetter(key) && key !== "Shift";

/** The run that a letter typed now belongs to: the last one, or after a pause a new one. */
export function currentRun(
  last: LetterRun | undefined,
  now: number,
  answer: LetterRun["before"],
): LetterRun {
  if (last && now - last.time <= LONGEST_PAUSE) return last;
  return { letters: "", edits: [], time: now, before: answer };
}

/** Once the box holds a word, even a remark's letter is only more of that word. */
export const appliesRemark = (remark: Remark | undefined, inBox: string): remark is Remark =>
  remark !== undefined && !Number.isNaN(parseMark(inBox));
