// The search page: the passages that were found, each with a link that opens at it.
import { element, find, findAll, required, type Child } from "../shared/dom";
import { excerptOf, search, summaryOf, type Hit, type PageHits } from "./results";
import { wordPatterns, wordsIn } from "./words";

const SHOWN_AT_ONCE = 3; // passages of a page

export function startSearch(): void {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  for (const input of findAll<HTMLInputElement>(document, "input[name=q]")) input.value = query;
  const patterns = wordPatterns(query);
  if (!patterns.length) return;
  const { pages, isExact } = search(required(wrmc.passages, "its index"), patterns);
  find(document, "#search-results").append(
    element("p", { role: "status" }, summaryOf(query, pages, isExact)),
    ...pages.map((page) => sectionFor(page, query, patterns)),
  );
}

function sectionFor({ page, title, hits }: PageHits, query: string, patterns: RegExp[]) {
  function itemFor({ anchor, text, section }: Hit) {
    const href = `${page}.html?${new URLSearchParams({ find: query })}#${anchor}`;
    const excerpt = element("p", {}, ...marked(excerptOf(text, patterns), patterns));
    return element("li", {}, element("a", { href }, section), excerpt);
  }
  const listOf = (some: Hit[]) => element("ul", {}, ...some.map(itemFor));

  const first = listOf(hits.slice(0, SHOWN_AT_ONCE));
  const section = element("section", {}, element("h2", {}, title), first);
  const more = hits.slice(SHOWN_AT_ONCE);
  if (more.length) {
    const summary = element("summary", {}, `${more.length} more on this page`);
    section.append(element("details", {}, summary, listOf(more)));
  }
  return section;
}

function marked(text: string, patterns: RegExp[]): Child[] {
  const parts = [];
  let done = 0;
  for (const [start, end] of wordsIn(text, patterns)) {
    parts.push(text.slice(done, start), element("mark", {}, text.slice(start, end)));
    done = end;
  }
  return [...parts, text.slice(done)];
}
