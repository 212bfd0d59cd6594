// The stored items of format 1, which docs/reading.md describes. Later releases must read them all.

export type Verdict = "right" | "wrong";

/** What a Check stores. */
export interface Judgement {
  verdict: Verdict;
  feedback: string;
  /** The fingerprint of the code that got the verdict. */
  basis: number;
  /** The ids of the cells that the verdict rests on. */
  uses?: string[];
  /** The names that it took, or would have taken, from earlier answers. */
  borrows?: string[];
}

/** An edited cell or an answer (`cell/…`), or a cell that the reader added (`own/…`). */
interface TextFields extends Partial<Judgement> {
  text: string;
  /** The book's text, from which the edit was made. */
  original?: string;
  /** The key of each photograph, by the name that the text gives it. */
  pictures?: Record<string, string>;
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
  /** When it was changed, in milliseconds since 1970. It is shown, and decides nothing. */
  at?: number;
  /** Its version, and those that it came from: see ancestry.ts. */
  version?: string;
  ancestors?: string[];
  /** Whether it stands for an added cell that was deleted, or a prediction that was cleared. */
  deleted?: boolean;
  /** A prediction's answer in words, or null if it was skipped. */
  choice?: string | null;
  /** Whether an exercise is ticked off. */
  done?: boolean;
  /** Whether a download's check found nothing wrong. */
  ready?: boolean;
  /** Whether that check found no fault, but was skipped or could not run every cell. */
  unchecked?: boolean;
  /** The digest of the work that was downloaded. */
  digest?: string;
  /** An item's history. */
  entries?: Entry[];
  opening?: Opening;
  /** What "Undo opening" went through, in earlier releases. */
  versions?: Items[];
}

/** Why a version is in an item's history. The last two wait for the reader to choose. */
export type Reason =
  | "draft"
  | "reset"
  | "deleted"
  | "replaced"
  | "opened-over"
  | "declined"
  | "from-file"
  | "from-tab";

export interface Entry {
  item: Item;
  reason: Reason;
}

/** For each item that an opening changed: what was there, and the digest of the file's content. */
export type Opening = Record<string, { before?: Item; opened: string }>;

export type TextItem = Item & TextFields;
export type Items = Record<string, Item>;

export const isText = (item: Item | null | undefined): item is TextItem =>
  typeof item?.text === "string";

export const isEdit = (item: Item | null | undefined): boolean =>
  Boolean(item && item.text !== item.original);

export const judgementIn = ({ verdict, feedback, basis, uses, borrows }: Item): Item => ({
  verdict,
  feedback,
  basis,
  uses,
  borrows,
});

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
