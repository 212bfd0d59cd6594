// The stored items of format 1, which docs/reading.md describes. Later releases must read them all.

export type Verdict = "right" | "wrong";

/** An edited cell or an answer (`cell/…`), or a cell that the reader added (`own/…`). */
interface TextFields {
  text: string;
  /** The book's text, from which the edit was made. */
  original?: string;
  /** The key of each photograph, by the name that the text gives it. */
  pictures?: Record<string, string>;
  verdict?: Verdict;
  feedback?: string;
  /** The fingerprint of the code that got the verdict. */
  basis?: number;
  /** The ids of the cells that ran for the verdict. */
  uses?: string[];
  /** For an added cell: the id of the book's block that it follows, and its place there. */
  after?: string;
  order?: number;
  type?: "code" | "markdown";
}

export interface WorkbenchFields {
  pi: string;
  Q: string;
  f: string;
  alpha: number;
  m: number;
}

/** Any item. Its key says which fields it should have, but a damaged one may lack them. */
export interface Item extends Partial<TextFields>, Partial<WorkbenchFields> {
  page?: string;
  /** When it was changed, in milliseconds since 1970. */
  at?: number;
  /** A prediction's answer in words, or null if it was skipped. */
  choice?: string | null;
  /** Whether an exercise is ticked off. */
  done?: boolean;
  /** Whether a download's check found nothing wrong. */
  ready?: boolean;
  /** What "Undo opening" will go through. */
  versions?: Items[];
}

export type TextItem = Item & TextFields;
export type Items = Record<string, Item>;

export const isText = (item: Item | null | undefined): item is TextItem =>
  typeof item?.text === "string";

export const isEdit = (item: Item | null | undefined): boolean =>
  Boolean(item && item.text !== item.original);

export const photoKeysOf = (item: Item): string[] => Object.values(item.pictures ?? {});

export const randomId = (): string =>
  [...crypto.getRandomValues(new BigUint64Array(1))].map((bits) => bits.toString(36)).join("");

/** A prediction's choice holds each formula as TeX or MathML. This leaves the formula's letters. */
export function plainWords(choice: string): string {
  const lettersOf = (math: string) =>
    new DOMParser().parseFromString(math, "text/html").body.textContent;
  return String(choice)
    .replace(/\\\(.*?\\\)/gs, "")
    .replace(/<math.*?<\/math>/gs, lettersOf)
    .replace(/\s+/g, " ")
    .trim();
}
