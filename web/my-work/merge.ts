// What "Restore my work" does with each item of a file, and what it then says.
import type { Item } from "../store/items";
import { gistOf, kindOf } from "./work-file";

export type Decision =
  /** Store the file's. Nothing is lost by that. */
  | "take"
  /** Store the file's, and keep this browser's for its cell's Undo. */
  | "replace"
  /** This browser has it already, though perhaps not its photographs. */
  | "same"
  /** Show both, and let the reader choose. */
  | "ask"
  | "ignore";

export function decide(name: string, mine: Item | undefined, theirs: Item): Decision {
  if (!mine) return "take";
  const isNewer = theirs.at !== undefined && mine.at !== undefined && theirs.at > mine.at;
  if (gistOf(name, mine) === gistOf(name, theirs)) return isNewer ? "take" : "same";
  if (isNewer) return "replace";
  // The record of an earlier download is not the reader's writing.
  return kindOf(name) === "download" ? "ignore" : "ask";
}

/** How many of a file's items met each fate. */
export interface Tally {
  items: number;
  restored: number;
  refused: number;
  asked: number;
  missingPhotos: number;
}

export function reportOn(fileName: string, tally: Tally): { words: string; isFault: boolean } {
  const { items, restored, refused, asked, missingPhotos } = tally;
  const sentences = [`Restored from ${fileName}: ${restored} of its ${items} items.`];
  if (refused) sentences.push(`This browser's storage would not take ${refused}. Keep the file.`);
  else if (missingPhotos) sentences.push(`Photographs that the file lacks: ${missingPhotos}.`);
  else if (asked)
    sentences.push(
      "Where this browser may have newer work, nothing was replaced. Choose below which to keep.",
    );
  else if (restored < items) sentences.push("The rest were here already.");
  return { words: sentences.join(" "), isFault: refused + missingPhotos > 0 };
}
