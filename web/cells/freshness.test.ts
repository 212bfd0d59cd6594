import { describe, expect, test } from "vitest";
import type { CellCode } from "../python/messages";
import { fingerprint, provenanceOfBuild, sees, staleness, type CellState } from "./freshness";
import { above, cases } from "./sees.cases.json";

const cell = (id: string, source: string, kind: CellCode["kind"] = "cell"): CellCode => ({
  id,
  kind,
  source,
  original: kind === "own" ? "" : source,
  within: "",
});
const edited = (code: CellCode, source: string) => ({ ...code, source });
const [first, second] = [cell("1", "x = 1"), cell("2", "print(x)")];
const [earlier, exercise] = [cell("3", "k = 2", "exercise"), cell("4", "y = k", "exercise")];

test.each(cases)("$kind within '$within' sees what Python's plan says", (row) => {
  const seen = Object.entries(above).filter(([, each]) => sees(row as never, each as never));
  expect(seen.map(([name]) => name)).toEqual(row.sees);
});

describe("a fingerprint", () => {
  test("is FNV-1a, which stored verdicts hold", () => {
    expect(fingerprint([cell("1", "foobar")])).toBe(0xbf9cf968);
  });

  test("tells where one cell ends, but not of trailing space or empty cells", () => {
    const print = fingerprint([first, second]);
    expect(fingerprint([edited(first, "x = 1\n\n"), cell("0", ""), second])).toBe(print);
    expect(fingerprint([edited(first, "x = "), edited(second, "1print(x)")])).not.toBe(print);
  });

  test("counts another exercise only if it was used, or if that is not known", () => {
    const changes = (uses?: string[]) =>
      fingerprint([earlier, exercise], { uses }) !==
      fingerprint([edited(earlier, "k = 5"), exercise], { uses });
    expect([changes(["3", "4"]), changes(["4"]), changes()]).toEqual([true, false, true]);
  });

  test("counts one that mentions a borrowed name, which it may now be the one to set", () => {
    const basis = { uses: ["4"], borrows: ["k", "σ"] };
    const changes = (source: string) =>
      fingerprint([edited(earlier, "pass"), exercise], basis) !==
      fingerprint([edited(earlier, source), exercise], basis);
    expect(["k = 5", "for σ in a: pass", "k2 = ok"].map(changes)).toEqual([true, true, false]);
  });
});

describe("staleness", () => {
  const ran: CellState = {
    cells: [first, second],
    provenance: { cells: [first, second], ran: true },
    hasOutput: true,
    judged: null,
    canCheck: false,
  };
  const afterEditAbove = { ...ran, cells: [edited(first, "x = 2"), second] };

  test("says which code has changed", () => {
    expect(staleness(ran)).toBe("");
    expect(staleness(afterEditAbove)).toBe("Out of date: code above has changed. Run it again.");
    expect(staleness({ ...ran, cells: [first, edited(second, "x")] })).toBe(
      "Out of date: this code has changed. Run it again.",
    );
  });

  test("ignores a cell of the reader's, which the book's cells cannot see", () => {
    expect(staleness({ ...ran, cells: [first, cell("0", "x = 9", "own"), second] })).toBe("");
  });

  test("marks a cell with nothing to show only once it has been run", () => {
    const silent = { ...afterEditAbove, hasOutput: false };
    expect(staleness(silent)).not.toBe("");
    expect(staleness({ ...silent, provenance: { cells: [first, second] } })).toBe("");
  });

  test("marks the build's output below an edit", () => {
    const { cells } = afterEditAbove;
    expect(staleness({ ...ran, provenance: provenanceOfBuild(ran.cells) })).toBe("");
    expect(staleness({ ...ran, cells, provenance: provenanceOfBuild(cells) })).not.toBe("");
  });

  test("asks for a new Check of a stored verdict, unless it has no basis", () => {
    const judged = { basis: fingerprint([first, exercise]) };
    const stored = { ...ran, cells: [first, exercise], provenance: null, judged, canCheck: true };
    const later = { ...stored, cells: [edited(first, "x = 2"), exercise] };
    expect(staleness(stored)).toBe("");
    expect(staleness(later)).toBe("Out of date: code above has changed. Check it again.");
    expect(staleness({ ...later, judged: {} })).toBe("");
  });

  test("tells of new draws above, but not of a new seed that nothing drew from", () => {
    const cells = [{ ...first, seed: "new" }, second];
    const after = (draws: string[]) =>
      staleness({ ...ran, cells, provenance: { cells: ran.cells, draws } });
    expect([after([first.id]), after([])]).toEqual([expect.stringMatching("a new result"), ""]);
  });

  test("tells of a new result above", () => {
    const provenance = { cells: ran.cells, isSuperseded: true };
    expect(staleness({ ...ran, provenance })).toMatch("a cell above gave a new result");
  });
});
