// An assignment's work as a whole, which "Open a notebook" replaces and "Undo opening" brings back.
import { isEdit, randomId, type Items, type TextItem } from "../store/items";
import { ownKey } from "../store/own-cells";
import type { Store } from "../store/store";

/** A cell of an opened notebook, as Python sends it. Its pictures are data: addresses. */
type OpenedCell = Pick<TextItem, "type" | "text" | "after"> & { pictures: Record<string, string> };

export interface OpenedNotebook {
  /** By the id of their cell. */
  answers: Record<string, OpenedCell>;
  added: OpenedCell[];
}

/** Returns the items to store for a notebook, and its photographs by their new keys. */
export function itemsOf(
  { answers, added }: OpenedNotebook,
  page: string,
  draftOf: (id: string) => { key: string; original: string },
): { items: Items; photos: Map<string, string> } {
  const items: Items = {};
  const photos = new Map<string, string>();

  function itemOf(cell: OpenedCell): TextItem {
    const keys = Object.entries(cell.pictures).map(([name, address]) => {
      const key = `${page}/${randomId()}`;
      photos.set(key, address);
      return [name, key];
    });
    return { ...cell, page, pictures: Object.fromEntries(keys) };
  }

  for (const [id, cell] of Object.entries(answers)) {
    const { key, original } = draftOf(id);
    items[key] = { ...itemOf(cell), original };
  }
  for (const [order, cell] of added.entries())
    items[ownKey(randomId())] = { ...itemOf(cell), order };
  return { items, photos };
}

export class Versions {
  constructor(
    private readonly store: Store,
    private readonly page: string,
  ) {}

  get canUndo(): boolean {
    return this.earlier.length > 0;
  }

  open(items: Items): void {
    this.replace(items, [this.current, ...this.earlier]);
  }

  /** The work that this replaces goes to the back, so that repeating it goes round all versions. */
  undo(): void {
    const [latest, ...rest] = this.earlier;
    if (latest) this.replace(latest, [...rest, this.current]);
  }

  private get current(): Items {
    const own = this.store.entries("own/").filter(([, item]) => item.page === this.page);
    return Object.fromEntries([...this.store.entries(`cell/${this.page}/`), ...own]);
  }

  private get earlier(): Items[] {
    return this.store.get(`erased/page/${this.page}`)?.versions ?? [];
  }

  private replace(items: Items, versions: Items[]): void {
    const { store, page } = this;
    store.set(`erased/page/${page}`, { page, versions: distinct(versions, items) });
    for (const name of Object.keys(this.current)) if (!(name in items)) store.remove(name);
    for (const [name, item] of Object.entries(items)) store.set(name, { ...item, at: Date.now() });
  }
}

/** A version is dropped only if it is blank, or if its texts are those of another. */
function distinct(versions: Items[], current: Items): Items[] {
  const textsOf = (items: Items) => {
    const edits = Object.values(items).filter(isEdit);
    return JSON.stringify(edits.map(({ text }) => text).sort());
  };
  const seen = new Set([textsOf(current), textsOf({})]);
  return versions.filter((version) => {
    const isNew = !seen.has(textsOf(version));
    seen.add(textsOf(version));
    return isNew;
  });
}
