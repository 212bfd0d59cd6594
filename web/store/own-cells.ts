// Cells that a reader adds. Each is stored with the id of the book's block that it follows.
import { isText, type TextItem } from "./items";
import type { Store } from "./store";

export type OwnCell = TextItem & { id: string };

export const ownKey = (id: string) => `own/${id}`;

export function ownCellsOf(store: Store, page: string): OwnCell[] {
  return store
    .entries("own/")
    .flatMap(([name, item]) =>
      item.page === page && isText(item) ? [{ ...item, id: name.slice("own/".length) }] : [],
    )
    .sort((one, other) => Number(one.order) - Number(other.order));
}

/**
 * Returns the order of a new cell, without renumbering those that follow the same block.
 * `above` is the order of the added cell that it goes under. Without one, it goes first.
 */
export function orderBelow(above: number | undefined, taken: number[]): number {
  const low = above ?? Math.min(0, ...taken) - 2;
  const high = Math.min(low + 2, ...taken.filter((order) => order > low));
  return (low + high) / 2;
}
