// The file of "Save my work". Its format is in docs/reading.md.
import type { Items } from "../store/items";
import { isObject, isWork } from "../store/kinds";

const FORMAT = 1;

export interface Work {
  items: Items;
  /** As data: addresses, by key. */
  photos: Record<string, string | undefined>;
}

const isAddress = (value: unknown) => typeof value === "string" && value.startsWith("data:");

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
    Object.values(file.photos).every(isAddress);
  if (!isWhole) throw new Error("it is damaged");
  return { items: file.items, photos: file.photos };
}
