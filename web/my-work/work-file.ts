// The file of "Save my work". Its format is in docs/reading.md.
import { plainWords, type Item, type Items } from "../store/items";

const FORMAT = 1;

export interface Work {
  items: Items;
  /** As data: addresses, by key. */
  photos: Record<string, string | undefined>;
}

interface KindOfWork {
  isWhole(item: Item): boolean;
  /** The part that matters, in words. Two versions with the same gist do not clash. */
  gist(item: Item): string;
}

const isString = (value: unknown) => typeof value === "string";
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const hasText = ({ text, page, pictures = {} }: Item) =>
  isString(text) && isString(page) && isObject(pictures) && Object.values(pictures).every(isString);

/** By the first part of an item's name. Other items, such as what Undo keeps, are not saved. */
const KINDS = new Map<string, KindOfWork>(
  Object.entries({
    cell: { isWhole: hasText, gist: ({ text = "" }) => text },
    own: {
      isWhole: (item) => hasText(item) && isString(item.after) && Number.isFinite(item.order),
      gist: ({ text = "" }) => text,
    },
    prediction: {
      isWhole: ({ choice }) => choice === null || isString(choice),
      gist: ({ choice }) => plainWords(choice ?? "Skipped"),
    },
    tick: {
      isWhole: ({ done }) => typeof done === "boolean",
      gist: ({ done }) => (done ? "Done" : "Not done"),
    },
    download: {
      isWhole: ({ at }) => Number.isFinite(at),
      gist: ({ at = 0 }) => new Date(at).toLocaleString(),
    },
    workbench: {
      isWhole: () => true,
      gist: ({ pi, Q, f, alpha, m }) => `π: ${pi}\nQ:\n${Q}\nf: ${f}\nα: ${alpha}, m: ${m}`,
    },
  } satisfies Record<string, KindOfWork>),
);

/** "cell" for "cell/ps1/q1-code". */
export const kindOf = (name: string) => name.replace(/\/.*/s, "");

export function isWork(name: string, item: unknown): boolean {
  return isObject(item) && Boolean(KINDS.get(kindOf(name))?.isWhole(item));
}

export function gistOf(name: string, item: Item): string {
  return KINDS.get(kindOf(name))?.gist(item) ?? "";
}

export function writeWork({ items, photos }: Work, saved: Date): string {
  return JSON.stringify({ wrmc: "work", format: FORMAT, saved, items, photos }, null, 1);
}

/** Throws the reason why the file cannot be used, worded to follow "because". */
export function readWork(text: string): Work {
  let file;
  try {
    file = JSON.parse(text);
  } catch {
    throw new Error("it is cut short, or was not made by “Save my work”");
  }
  if (Array.isArray(file?.cells))
    throw new Error("it is a notebook. An assignment's own page has “Open a notebook”");
  if (file?.wrmc !== "work") throw new Error("it was not made by “Save my work”");
  if (file.format > FORMAT) throw new Error("it comes from a later edition of the book");
  const isWhole =
    file.format === FORMAT &&
    isObject(file.items) &&
    isObject(file.photos) &&
    Object.entries(file.items).every(([name, item]) => isWork(name, item)) &&
    Object.values(file.photos).every((address) => isString(address) && address.startsWith("data:"));
  if (!isWhole) throw new Error("it is damaged");
  return { items: file.items, photos: file.photos };
}
