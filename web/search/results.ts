// Which passages answer a query, in which order, and what is quoted of each.
import type { Passage } from "../shared/generated";
import { folded, wordsIn } from "./words";

const REACH = 90; // characters that an excerpt has before the word, and half of those after it

export interface Hit {
  anchor: string;
  text: string;
  isHeading: boolean;
  /** The heading that it stands under. */
  section: string;
}

export interface PageHits {
  page: string;
  title: string;
  hits: Hit[];
}

type Index = Record<string, Passage[]>;

/** Finds the passages that hold every word. If there are none, those that lack only one will do. */
export function search(index: Index, patterns: RegExp[]): { pages: PageHits[]; isExact: boolean } {
  const exact = pagesWith(index, patterns, patterns.length);
  if (exact.length) return { pages: exact, isExact: true };
  return { pages: pagesWith(index, patterns, Math.max(1, patterns.length - 1)), isExact: false };
}

export function summaryOf(query: string, pages: PageHits[], isExact: boolean): string {
  const count = pages.flatMap(({ hits }) => hits).length;
  if (!count) return `Nothing was found for “${query}”.`;
  if (!isExact) return "No passage has all those words. These have most.";
  return `${count} ${count === 1 ? "passage holds" : "passages hold"} “${query}”.`;
}

/** Returns the whole words around the first that was sought. */
export function excerptOf(text: string, patterns: RegExp[]): string {
  const [word = 0] = wordsIn(text, patterns)[0] ?? [];
  const start = word > REACH ? Math.min(word, text.indexOf(" ", word - REACH) + 1) : 0;
  const end = text.indexOf(" ", word + 2 * REACH);
  const rest = end < 0 ? text.slice(start) : `${text.slice(start, end)} …`;
  return start ? `… ${rest}` : rest;
}

// A page with a heading that matches comes first, and then the page with most passages.
function pagesWith(index: Index, patterns: RegExp[], leastWords: number): PageHits[] {
  const hasHeading = ({ hits }: PageHits) => Number(hits.some(({ isHeading }) => isHeading));
  return Object.entries(index)
    .map(([page, passages]) => hitsIn(page, passages, patterns, leastWords))
    .filter(({ hits }) => hits.length)
    .sort((a, b) => hasHeading(b) - hasHeading(a) || b.hits.length - a.hits.length);
}

function hitsIn(page: string, passages: Passage[], patterns: RegExp[], leastWords: number) {
  const [, title = ""] = passages[0] ?? [];
  const hits: Hit[] = [];
  let section = title;
  for (const [anchor, text, isHeading] of passages) {
    if (isHeading) section = text;
    const plain = folded(text);
    if (patterns.filter((pattern) => pattern.test(plain)).length >= leastWords)
      hits.push({ anchor, text, isHeading, section });
  }
  return { page, title, hits: hits.sort((a, b) => Number(b.isHeading) - Number(a.isHeading)) };
}
