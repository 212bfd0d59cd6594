// A block is a part of the page that holds the reader's text: a cell, or a written answer.
import type { Subject } from "../history/panel";
import type { CellCode } from "../python/messages";
import { dataOf } from "../shared/dom";
import { pageName } from "../shared/page";
import { store } from "../store/browser";
import { Draft } from "../store/draft";
import { ownKey } from "../store/own-cells";
import type { Attachments } from "./notebook";

export interface Block {
  readonly element: HTMLElement;
  readonly draft: Draft;
  /** The text on the screen. */
  readonly text: string;
  /** The text as a notebook should hold it. */
  readonly source: string;
  attachments?(): Promise<Attachments | undefined>;
  /** Called once, when all the page's blocks have been made. */
  start(): void;
  /** Shows what is stored. With `news`, a change of text is announced in those words. */
  follow(news?: string): void;
  halt?(): void;
}

/** What a block may ask of the page's other blocks. */
export interface Neighbours {
  /** Returns the code from the top of the page down to this block, with its own. */
  codeDownTo(block: Block): CellCode[];
  /** The reader has changed this block's text. */
  noteChange(): void;
  markStale(): void;
  /** The items that this block's History shows: its own, and those of cells deleted below it. */
  historyAt(block: Block): Subject[];
  /** Marks the outputs that rest on an earlier result of this block. */
  supersede(block: Block): void;
  lacksStudentId(): boolean;
  addBelow(block: Block): void;
  remove(block: Block): void;
}

/** The name of the assignment, if this page is one. */
export const assignment =
  document.querySelector<HTMLElement>("[data-assignment]")?.dataset.assignment;

export function draftOf(block: HTMLElement, original: string): Draft {
  const id = dataOf(block, "id");
  // The assignments use the same ids as each other.
  const bookKey = assignment ? `cell/${assignment}/${id}` : `cell/${id}`;
  return new Draft(store, pageName, "own" in block.dataset ? ownKey(id) : bookKey, original);
}

export const savingReport = (isKept: boolean) =>
  isKept ? "Saved." : "Edited. This browser will not keep it.";
