// Finds a query's words in a text.

export type Span = [start: number, end: number];

const GREEK = Object.entries({
  alpha: "α",
  beta: "β",
  gamma: "γ",
  kappa: "κ",
  pi: "π",
  rho: "ρ",
  sigma: "σ",
  psi: "ψ",
});

/** Without capitals and accents, letter for letter, so that a place in it is a place in the text. */
export function folded(text: string): string {
  const plain = (letter: string) => letter.normalize("NFD").charAt(0).toLowerCase().charAt(0);
  // oxlint-disable-next-line no-control-regex
  return text.replace(/[^\0-@[-\x7f]/g, plain).replaceAll("’", "'");
}

/** Returns a pattern for each word, to be tried on folded text. */
export function wordPatterns(query: string): RegExp[] {
  const text = folded(query.slice(0, 200))
    .replace(/'s\b|[²³]/g, " ")
    .replace(/^\s*\((?=\d+\.\d+\))/, "equation ");
  const words = text.match(/[\p{L}\p{N}_]+(?:\.\d+)*/gu) ?? [];
  return words.map((word) => new RegExp(patternOf(word), "u"));
}

export function wordsIn(text: string, patterns: RegExp[]): Span[] {
  const any = new RegExp(patterns.map(({ source }) => source).join("|"), "gu");
  return [...folded(text).matchAll(any)].map((found) => [
    found.index,
    found.index + found[0].length,
  ]);
}

// A word matches the start of another, so "proposals" and "recycling" find their stems.
// A Greek letter and its name find each other.
function patternOf(word: string): string {
  const [name, letter] = GREEK.find((pair) => pair.includes(word)) ?? [];
  if (letter) return `${letter}|(?<!\\p{L})${name}(?!\\p{L})`;
  const stem = word.replace(/(?<=\p{L}{4})(ing|ed|es|s|e)$/u, "").replaceAll(".", "\\.");
  const isWhole = word.length < 3 || /\d$/.test(word);
  return `(?<![\\p{L}\\p{N}])${stem}${isWhole ? "(?![\\p{L}\\p{N}])" : "\\p{L}*"}`;
}
