// On the page that a search has led to: unfolds the passage, marks its words and scrolls to them.
import { textNodesIn } from "../shared/dom";
import { typesetting } from "../shared/mathjax";
import { wordPatterns, wordsIn } from "./words";

export function showFoundWords(): void {
  const patterns = wordPatterns(new URLSearchParams(location.search).get("find") ?? "");
  const passage = patterns.length && document.getElementById(location.hash.slice(1));
  if (!passage) return;
  // After the other features, which fold the explanations.
  addEventListener("DOMContentLoaded", () => {
    unfoldAround(passage);
    const ranges = rangesIn(passage, patterns);
    if (window.Highlight) CSS.highlights.set("found", new Highlight(...ranges));
    addEventListener("load", async () => {
      await typesetting();
      const { top } = (ranges[0] ?? passage).getBoundingClientRect();
      scrollBy({ top: top - innerHeight / 3, behavior: "instant" });
    });
  });
}

function unfoldAround(part: HTMLElement): void {
  const fold = part.parentElement?.closest("details");
  if (!fold) return;
  fold.open = true;
  unfoldAround(fold);
}

function rangesIn(passage: HTMLElement, patterns: RegExp[]): Range[] {
  const texts = textNodesIn(passage).filter((text) => !text.parentElement?.closest("noscript"));
  return texts.flatMap((text) =>
    wordsIn(text.data, patterns).map(([start, end]) => {
      const range = new Range();
      range.setStart(text, start);
      range.setEnd(text, end);
      return range;
    }),
  );
}
