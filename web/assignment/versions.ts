// Carries the ancestry of an assignment's work through a notebook, and through editors that know
// nothing of it. The notebook's metadata notes each item's version, with a digest of its cell. A
// cell that no longer has that digest was edited elsewhere, and so is a child of that version.
import { digestOf } from "../shared/digest";
import { ancestryOf, isUntouched, succeeding, type Ancestry } from "../store/ancestry";
import type { Item, Items, TextItem } from "../store/items";
import { isObject, kindOf } from "../store/kinds";
import { orderBelow, ownKey } from "../store/own-cells";
import { deletionOf } from "../store/revise";

/** A cell as a notebook holds it. Its pictures are data: addresses, by name. */
export interface CellContent {
  text: string;
  pictures: Record<string, string>;
  /** For an added cell: the id of the book's cell that it follows, and its type. */
  after?: string;
  type?: "code" | "markdown";
}

/** As Python sends it. */
export interface OpenedNotebook {
  /** By the id of their cell. */
  answers: Record<string, CellContent & { isBlank?: boolean }>;
  /** `id` is empty if the notebook gives the cell none. */
  added: (CellContent & { id: string })[];
  versions: unknown;
}

interface Note extends Ancestry, Pick<Item, "after" | "order" | "type"> {
  /** Of its cell. An added cell that was deleted has none. */
  digest?: string;
  /** What was typed, where the notebook has something else, as it has for a bare student id. */
  typed?: string;
}

/** By the item's name. */
export type Notes = Record<string, Note>;

const cellDigest = ({ text, pictures, after }: CellContent) =>
  digestOf([text, Object.entries(pictures).sort(), after]);

/** `cells` are the notebook's, by the names of their items. */
export function notesOn(page: string, items: Items, cells: Map<string, CellContent>): Notes {
  const notes: Notes = {};
  for (const [name, item] of Object.entries(items)) {
    const cell = cells.get(name);
    if (item.page !== page || isUntouched(name, item) || !(cell || item.deleted)) continue;
    const { after, order, type, text } = item;
    const typed = cell && text !== cell.text && text !== item.original ? text : undefined;
    const digest = cell && cellDigest(cell);
    notes[name] = { ...ancestryOf(name, item), digest, typed, after, order, type };
  }
  return notes;
}

export interface Destination {
  page: string;
  /** All that is stored. */
  items: Items;
  blockOf(id: string): { key: string; original: string };
  keyOfPhoto(address: string): string;
}

/** Returns a notebook's work as items, for the merge. */
export function itemsOf(notebook: OpenedNotebook, to: Destination): Items {
  const { page } = to;
  const notes = notesIn(notebook.versions);
  const items: Items = {};

  function itemOf(name: string, cell: CellContent, fields: Item): TextItem {
    const keys = Object.entries(cell.pictures).map(([each, data]) => [each, to.keyOfPhoto(data)]);
    const item = { page, text: cell.text, pictures: Object.fromEntries(keys), ...fields };
    const note = notes[name];
    if (note?.digest !== cellDigest(cell) || note.order !== fields.order)
      return { ...item, ...changedElsewhere(name, note, [cellDigest(cell), fields.order]) };
    const { version, ancestors, typed = item.text } = note;
    return { ...item, text: typed, version, ancestors };
  }

  for (const [id, cell] of Object.entries(notebook.answers)) {
    const { key, original } = to.blockOf(id);
    if (!cell.isBlank) items[key] = itemOf(key, cell, { original });
    else if (notes[key]) items[key] = itemOf(key, cell, { original, text: original });
  }

  const added = named(notebook.added, notes, to);
  const orders = ordersOf(added, (name) => notes[name] ?? to.items[name]);
  for (const [name, cell] of added)
    items[name] = itemOf(name, cell, { after: cell.after, type: cell.type, order: orders[name] });

  for (const [name, note] of Object.entries(notes)) {
    if (kindOf(name) !== "own" || name in items || isOfAnotherPage(name, to)) continue;
    const { version, ancestors } = note.digest ? changedElsewhere(name, note, "deleted") : note;
    items[name] = { ...deletionOf({ ...note, page }), version, ancestors };
  }
  return items;
}

/** The version is named by the change, so that opening the file again gives the same one. */
function changedElsewhere(name: string, note: Note | undefined, change: unknown): Ancestry {
  return succeeding(name, digestOf([note?.version, change]), [note ?? null]);
}

function notesIn(versions: unknown): Notes {
  const isNote = ([name, note]: [string, unknown]) =>
    isObject(note) &&
    typeof note.version === "string" &&
    Array.isArray(note.ancestors) &&
    typeof (note.typed ?? "") === "string" &&
    (kindOf(name) !== "own" || (typeof note.after === "string" && Number.isFinite(note.order)));
  const entries = isObject(versions) ? Object.entries(versions) : [];
  return Object.fromEntries(entries.filter(isNote)) as Notes;
}

const isOfAnotherPage = (name: string, { items, page }: Destination) =>
  (items[name]?.page ?? page) !== page;

/** Gives each added cell the name of its item, which is the same whenever the file is opened. */
function named(added: OpenedNotebook["added"], notes: Notes, to: Destination) {
  const ownName = (id: string) => (/^own-[\w-]+$/.test(id) ? ownKey(id.slice(4)) : undefined);
  const present = new Set(added.map(({ id }) => ownName(id)));
  const cells = new Map<string, CellContent>();
  const isFree = (name: string) => !cells.has(name) && !isOfAnotherPage(name, to);

  for (const cell of added) {
    // Some tools renumber a notebook's cells. One that is unchanged is known by its digest.
    const renumbered = Object.keys(notes).find(
      (name) => !present.has(name) && isFree(name) && notes[name]?.digest === cellDigest(cell),
    );
    let name = ownName(cell.id) ?? renumbered;
    for (let copy = 0; !name || !isFree(name); copy++)
      name = ownKey(digestOf([to.page, cell.id || cellDigest(cell), copy]));
    cells.set(name, cell);
  }
  return cells;
}

/** A cell keeps the order that it had, unless it is new or has been moved. */
function ordersOf(cells: Map<string, CellContent>, before: (name: string) => Item | undefined) {
  const orders: Record<string, number> = {};
  for (const after of new Set([...cells.values()].map((cell) => cell.after))) {
    const names = [...cells.keys()].filter((name) => cells.get(name)?.after === after);
    const known = names.map((name) => (before(name)?.after === after ? before(name)?.order : null));
    const taken = known.filter((order) => typeof order === "number");
    let above: number | undefined;
    for (const [place, name] of names.entries()) {
      const order = known[place];
      const fits = typeof order === "number" && (above === undefined || order >= above);
      orders[name] = above = fits ? order : orderBelow(above, taken);
    }
  }
  return orders;
}
