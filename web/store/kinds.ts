// The kinds of item that are a reader's work, and what of each is its content.
import { namesPicture } from "../assignment/answer-text";
import { digestOf } from "../shared/digest";
import { plainWords, type Item } from "./items";

interface KindOfWork {
  isWhole(item: Item): boolean;
  /** Its content, in words. */
  gist(item: Item): string;
}

const isString = (value: unknown) => typeof value === "string";
export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const hasText = ({ text, page, pictures = {} }: Item) =>
  isString(text) && isString(page) && isObject(pictures) && Object.values(pictures).every(isString);

/** By the first part of an item's name. Other items, such as histories, stay in their browser. */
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
    download: { isWhole: ({ at }) => Number.isFinite(at), gist: () => "" },
    workbench: {
      isWhole: () => true,
      gist: ({ pi, Q, f, alpha, m }) => `π: ${pi}\nQ:\n${Q}\nf: ${f}\nα: ${alpha}, m: ${m}`,
    },
  } satisfies Record<string, KindOfWork>),
);

/** "cell" for "cell/ps1/q1-code". */
export const kindOf = (name: string) => name.replace(/\/.*/s, "");

export function isWork(name: string, item: unknown): item is Item {
  return isObject(item) && Boolean(KINDS.get(kindOf(name))?.isWhole(item));
}

export function gistOf(name: string, item: Item): string {
  return KINDS.get(kindOf(name))?.gist(item) ?? "";
}

/** Tells whether the item leaves its place as the book has it, as after a Reset or a deletion. */
export function isBlank(name: string, item: Item | null): boolean {
  return !item || item.deleted === true || (kindOf(name) === "cell" && item.text === item.original);
}

/** Tells whether the reader would miss it: whether it holds something that they typed. */
export function hasWriting(name: string, item: Item | null): item is Item {
  const isTyped = ["cell", "own", "workbench"].includes(kindOf(name));
  return item !== null && isTyped && !isBlank(name, item) && gistOf(name, item).trim() !== "";
}

/** Two versions with the same content have the same digest. A verdict is no part of the content. */
export function contentDigest(name: string, item: Item | null): string {
  if (!item || isBlank(name, item)) return "";
  const gist = gistOf(name, item);
  const shown = Object.entries(item.pictures ?? {}).filter(([each]) => namesPicture(gist, each));
  return digestOf([gist, shown.sort()]);
}

export const haveSameContent = (name: string, one: Item | null, other: Item | null) =>
  contentDigest(name, one) === contentDigest(name, other);
