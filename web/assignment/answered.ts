// Whether a question is answered. The grader has this rule too, in wrmc/_work/, and both are tested
// on answered.cases.json.

export interface Question {
  /** The id of its answer's cell. */
  id: string;
  /** That cell as it was handed out. */
  blank: string;
  /** For an answer in code, the names that it must define. */
  asks?: string[];
}

/** `added` are the student's own cells, each with the id of the cell that it follows. */
export function isAnswered(
  { id, blank, asks }: Question,
  text: string,
  added: { text: string; after?: string; type?: string }[],
): boolean {
  if (addsTo(blank, text)) return true;
  if (!asks) return added.some((cell) => cell.after === id && addsTo(blank, cell.text));
  const code = added.filter(({ type }) => type !== "markdown");
  return code.some(
    (cell) => addsTo(blank, cell.text) && definedBy(cell.text).some((x) => asks.includes(x)),
  );
}

/** Taking lines out of the blank, or changing its emphasis or punctuation, answers nothing. */
function addsTo(blank: string, text: string): boolean {
  const given = new Set(["", ...linesOf(blank), linesOf(blank).join("")]);
  return linesOf(text).some((line) => !given.has(line));
}

const linesOf = (text: string) =>
  text
    .toLowerCase()
    .split("\n")
    .map((line) => line.replace(/[\s*_#.,:;!]/g, ""));

function definedBy(code: string): string[] {
  const definitions = code.matchAll(/^(?:def (\w+)|(\w[\w, ]*)=(?!=))/gm);
  return [...definitions].flatMap(([, name, names]) => (name ?? names)?.match(/\w+/g) ?? []);
}
