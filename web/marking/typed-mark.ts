// Reads what is in the mark's box.

const NUMBER = /^-?(\d+[.,]?\d*|[.,]\d+)$/;

/** Gives null for an empty box, and NaN for what is no number. */
export function parseMark(typed: string): number | null {
  // An input method for Chinese or Japanese types full-width digits.
  const text = typed.normalize("NFKC").trim();
  if (!text) return null;
  return NUMBER.test(text) ? Number(text.replace(",", ".")) : NaN;
}

/** Says why a mark cannot be saved, or gives "" if it can. */
export function problemWith(mark: number | null, points: number): string {
  if (mark === null) return "";
  if (Number.isNaN(mark)) return "The mark is not a number.";
  return mark < 0 || mark > points ? `The mark is not between 0 and ${points}.` : "";
}
