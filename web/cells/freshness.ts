// Whether an output or a verdict is out of date. This must work before Python has loaded.
// Each list of cells goes from the top of the page down to the one in question.
import type { Basis, CellCode } from "../python/messages";
import type { Item } from "../store/items";

/** Where the output on the screen came from. */
export interface Provenance extends Basis {
  cells: CellCode[];
  /** Whether it came from a Run, and not from the build. */
  ran?: boolean;
  /** Whether a cell that it uses has since given another result, from the same code. */
  isSuperseded?: boolean;
}

type Judged = Pick<Item, "basis" | "uses" | "borrows">;

export interface CellState {
  /** The code as it is now. */
  cells: CellCode[];
  provenance: Provenance | null;
  hasOutput: boolean;
  /** The stored item, if its verdict is on the screen. */
  judged: Judged | null;
  canCheck: boolean;
}

/** Returns what to tell the reader, or "" if all is current. */
export function staleness({ cells, provenance, hasOutput, judged, canCheck }: CellState): string {
  const isJudgedOld = judged && isVerdictOld(judged, cells);
  const isOutputOld =
    provenance &&
    (provenance.ran || hasOutput) &&
    fingerprint(provenance.cells, provenance) !== fingerprint(cells, provenance);
  if (isJudgedOld || isOutputOld) {
    const isEdited = provenance && provenance.cells.at(-1)?.source !== cells.at(-1)?.source;
    const remedy = isJudgedOld && canCheck ? "Check" : "Run";
    return `Out of date: ${isEdited ? "this code" : "code above"} has changed. ${remedy} it again.`;
  }
  return provenance && (provenance.isSuperseded || hasNewDraws(provenance, cells))
    ? "Out of date: a cell above gave a new result. Run it again."
    : "";
}

export const isVerdictOld = (judged: Judged, cells: CellCode[]) =>
  judged.basis !== undefined && judged.basis !== fingerprint(cells, judged);

function hasNewDraws({ cells: then, draws = [] }: Provenance, now: CellCode[]): boolean {
  const seedIn = (cells: CellCode[], id: string) => cells.find((cell) => cell.id === id)?.seed;
  return draws.some((id) => seedIn(then, id) !== seedIn(now, id));
}

/** The provenance of the output that the build wrote: the book's code, without the reader's cells. */
export function provenanceOfBuild(cells: CellCode[]): Provenance {
  const books = cells.filter((cell) => cell.original || cell === cells.at(-1));
  return { cells: books.map((cell) => ({ ...cell, source: cell.original })) };
}

/**
 * A digest of all the code that the last cell can see. Stored verdicts hold it, so it cannot change.
 * For an exercise, another exercise counts only if it `uses` that one, or if that one mentions a
 * name that it `borrows`, and so might now be the one that sets it.
 */
export function fingerprint(cells: CellCode[], { uses, borrows = [] }: Basis = {}): number {
  const last = cells.at(-1);
  if (!last) return digest("");
  const isUnused = (cell: CellCode) =>
    cell.kind === "exercise" &&
    last.kind === "exercise" &&
    uses?.includes(cell.id) === false &&
    !wordsOf(cell.source).some((word) => borrows.includes(word));
  const above = cells.slice(0, -1).filter((cell) => sees(last, cell) && !isUnused(cell));
  const sources = [...above, last].map(({ source }) => source.trimEnd()).filter(Boolean);
  return digest(sources.join("\0"));
}

// As Python reads names.
const wordsOf = (code: string): string[] =>
  code.normalize("NFKC").match(/\p{XID_Continue}+/gu) ?? [];

type Placed = Pick<CellCode, "kind" | "within">;

/** Python has this rule too, in wrmc_site/worker/plan.py. Both are tested on sees.cases.json. */
export function sees(cell: Placed, above: Placed): boolean {
  if (above.kind === "solution") return cell.kind === "solution" || cell.within === above.within;
  if (above.kind === "exercise") return cell.kind === "exercise" || cell.kind === "own";
  return above.kind === "cell" || cell.kind === "own";
}

// FNV-1a. It need only tell two versions of a page apart.
function digest(text: string): number {
  let hash = 0x811c9dc5;
  for (let place = 0; place < text.length; place++)
    hash = Math.imul(hash ^ text.charCodeAt(place), 0x01000193);
  return hash >>> 0;
}
