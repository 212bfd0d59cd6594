// Cells that a reader adds. Each is stored with the id of the book's block that it follows.
import { isText, type Item, type TextItem } from "./items";
import type { Store } from "./store";

export type OwnCell = TextItem & { id: string };

export const ownKey = (id: string) => `own/${id}`;

export function ownCellsOf(store: Store, page: string): OwnCell[] {
  return inOrder(store.entries("own/")).flatMap(([name, item]) =>
    item.page === page && isText(item) && !item.deleted
      ? [{ ...item, id: name.slice("own/".length) }]
      : [],
  );
}

/** Two computers may give two cells the same order. Their names then settle it alike on both. */
export function inOrder(cells: [name: string, item: Item][]): [name: string, item: Item][] {
  return cells.toSorted(
    ([name, item], [otherName, other]) =>
      (item.order ?? 0) - (other.order ?? 0) || (name < otherName ? -1 : 1),
  );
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
