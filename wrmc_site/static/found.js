// Finds words in a text, and shows the one that a search has led to.
{
  // Without capitals and accents, letter for letter, so that a place in it is a place in the text.
  // oxlint-disable-next-line no-control-regex
  wrmc.folded = (text) =>
    text
      .replace(/[^\0-@[-\x7f]/g, (letter) => letter.normalize("NFD")[0].toLowerCase()[0])
      .replaceAll("’", "'");

  const GREEK = {
    alpha: "α",
    beta: "β",
    gamma: "γ",
    kappa: "κ",
    pi: "π",
    rho: "ρ",
    sigma: "σ",
    psi: "ψ",
  };

  // A word matches the start of another, so "proposals" and "recycling" find their stems.
  // A Greek letter and its name find each other.
  function pattern(word) {
    const [name, letter] = Object.entries(GREEK).find((pair) => pair.includes(word)) ?? [];
    if (letter) return `${letter}|(?<!\\p{L})${name}(?!\\p{L})`;
    const stem = word.replace(/(?<=\p{L}{4})(ing|ed|es|s|e)$/u, "").replaceAll(".", "\\.");
    const isWhole = word.length < 3 || /\d$/.test(word);
    return `(?<![\\p{L}\\p{N}])${stem}${isWhole ? "(?![\\p{L}\\p{N}])" : "\\p{L}*"}`;
  }

  wrmc.wordPatterns = (query) => {
    const text = wrmc
      .folded(query.slice(0, 200))
      .replace(/'s\b|[²³]/g, " ")
      .replace(/^\s*\((?=\d+\.\d+\))/, "equation ");
    const words = text.match(/[\p{L}\p{N}_]+(?:\.\d+)*/gu) ?? [];
    return words.map((word) => new RegExp(pattern(word), "u"));
  };

  wrmc.wordsIn = (text, patterns) =>
    [
      ...wrmc
        .folded(text)
        .matchAll(new RegExp(patterns.map(({ source }) => source).join("|"), "gu")),
    ].map((found) => [found.index, found.index + found[0].length]);

  const patterns = wrmc.wordPatterns(new URLSearchParams(location.search).get("find") ?? "");
  const passage = patterns.length && document.getElementById(location.hash.slice(1));
  // After the other scripts, which fold the explanations.
  addEventListener("DOMContentLoaded", () => {
    if (!passage) return;
    for (let box = passage; (box = box.parentElement.closest("details"));) box.open = true;
    const walker = document.createTreeWalker(passage, NodeFilter.SHOW_TEXT);
    const ranges = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      for (const [start, end] of node.parentElement.closest("noscript")
        ? []
        : wrmc.wordsIn(node.data, patterns)) {
        ranges.push(new Range());
        ranges.at(-1).setStart(node, start);
        ranges.at(-1).setEnd(node, end);
      }
    }
    if (window.Highlight) CSS.highlights.set("found", new Highlight(...ranges));
    addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      const { top } = (ranges[0] ?? passage).getBoundingClientRect();
      scrollBy({ top: top - innerHeight / 3, behavior: "instant" });
    });
  });
}
