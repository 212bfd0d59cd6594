import { expect, test } from "vitest";
import { notebookWith, type PageWork } from "./notebook";

const folded = { jupyter: { source_hidden: true }, tags: ["solution"] };
const BLANK = JSON.stringify({
  nbformat: 4,
  cells: [
    { id: "a", cell_type: "code", metadata: folded, source: ["x = 1"] },
    { id: "b", cell_type: "code", metadata: {}, source: ["draw(x)"] },
  ],
});
const NONE: PageWork = { edits: new Map(), choices: new Map(), added: [], orphans: [] };
const cellsWith = (work: Partial<PageWork>) =>
  JSON.parse(notebookWith(BLANK, { ...NONE, ...work })).cells;

test("with no work here, the notebook is the book's, byte for byte", () => {
  expect(notebookWith(BLANK, { ...NONE, choices: new Map([["elsewhere", "Yes"]]) })).toBe(BLANK);
});

test("each piece of work stands in its place", () => {
  const cells = cellsWith({
    edits: new Map([["a", { source: "x = 2" }]]),
    choices: new Map([["b", "It grows"]]),
    added: [
      { id: "1", type: "code", after: "a", source: "first" },
      { id: "2", type: "markdown", after: "a", source: "second" },
    ],
    orphans: ["old\nedit"],
  });
  expect(cells.map(({ source }: { source: unknown }) => source)).toEqual([
    "x = 2",
    "first",
    "second",
    "*My prediction:* It grows",
    ["draw(x)"],
    "*My edit to a cell that has left this page:*\n\n    old\n    edit",
  ]);
  expect(cells[1]).toMatchObject({ id: "own-1", execution_count: null, outputs: [] });
  expect(cells[2]).toEqual({ id: "own-2", cell_type: "markdown", metadata: {}, source: "second" });
});

test("an edit is not folded away, and brings its photographs", () => {
  const attachments = { "a.png": { "image/png": "AAAA" } };
  const [cell] = cellsWith({ edits: new Map([["a", { source: "mine", attachments }]]) });
  expect([cell.metadata, cell.attachments]).toEqual([{ tags: ["solution"] }, attachments]);
});
