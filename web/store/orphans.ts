// An orphan is a stored edit whose cell is no longer on its page, because the book has changed.
import type { Draft } from "./draft";
import { entriesOf, HISTORY, keep } from "./history";
import { isEdit, isText, type TextItem } from "./items";
import type { Store } from "./store";

export type Orphan = [name: string, item: TextItem];

/** `drafts` are those of all the blocks on the page. */
export function orphansOf(store: Store, page: string, drafts: Draft[]): Orphan[] {
  const keys = new Set(drafts.map(({ key }) => key));
  return store.entries("cell/").flatMap(([name, item]): Orphan[] => {
    const isOrphan = item.page === page && isEdit(item) && !keys.has(name);
    return isOrphan && isText(item) ? [[name, item]] : [];
  });
}

/** Finds each block's edit by the cell's id, or else by the code from which the edit was made. */
export function adoptEdits(store: Store, page: string, drafts: Draft[]): void {
  const orphans = new Set(orphansOf(store, page, drafts));
  for (const { key, item, original } of drafts) {
    if (item) {
      if (item.page !== page) store.set(key, { ...item, page }); // its cell has changed page
      continue;
    }
    const orphan = [...orphans].find(([, edit]) => edit.original === original);
    if (!orphan) continue;
    const [name, edit] = orphan;
    orphans.delete(orphan);
    if (!store.set(key, edit)) continue;
    store.remove(name);
    const entries = entriesOf(store, name).toReversed();
    if (entries.every((entry) => keep(store, key, entry.item, entry.reason)))
      store.remove(HISTORY + name);
  }
}
