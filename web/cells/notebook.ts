// Writes the reader's work into a notebook: edits, answers, photographs, own cells and predictions.
import { plainWords } from "../store/items";

/** A cell's pictures, as a notebook holds them: base64 by media type, by name. */
export type Attachments = Record<string, Record<string, string>>;

export interface Content {
  source: string;
  attachments?: Attachments;
}

export interface AddedCell extends Content {
  id: string;
  type: "code" | "markdown";
  /** The id of the book's cell that it follows. */
  after: string;
}

/** The maps are by the id of a cell in the notebook. */
export interface PageWork {
  edits: Map<string, Content>;
  choices: Map<string, string>;
  /** In the order of the page. */
  added: AddedCell[];
  /** The texts of edits whose cells have left the page. */
  orphans: string[];
  /** For an assignment: what assignment/versions.ts notes of each item. */
  versions?: object;
}

interface NotebookCell {
  id: string;
  metadata: object;
}

/** Returns the notebook's text, unchanged if the reader has done nothing. */
export function notebookWith(text: string, work: PageWork): string {
  const { edits, choices, added, orphans, versions = {} } = work;
  const notebook: { cells: NotebookCell[]; metadata?: object } = JSON.parse(text);
  const cells: NotebookCell[] = [];
  for (const cell of notebook.cells) {
    const choice = choices.get(cell.id);
    if (choice) cells.push(note(`${cell.id}-choice`, `*My prediction:* ${plainWords(choice)}`));
    const edit = edits.get(cell.id);
    cells.push(edit ? filled(cell, edit) : cell);
    for (const own of added.filter(({ after }) => after === cell.id))
      cells.push(filled(newCell(`own-${own.id}`, own.type, own.source), own));
  }
  for (const [number, orphan] of orphans.entries()) {
    const quoted = orphan.replace(/^/gm, "    ");
    cells.push(
      note(`stray-${number}`, `*My edit to a cell that has left this page:*\n\n${quoted}`),
    );
  }
  const hasVersions = Object.keys(versions).length > 0;
  if (!hasVersions && cells.every((cell, place) => cell === notebook.cells[place])) return text;
  const metadata = { ...notebook.metadata, wrmc_versions: hasVersions ? versions : undefined };
  return `${JSON.stringify({ ...notebook, cells, metadata }, null, 1)}\n`;
}

const note = (id: string, source: string) => newCell(id, "markdown", source);

function newCell(id: string, type: AddedCell["type"], source: string) {
  const cell = { cell_type: type, id, metadata: {}, source };
  return type === "code" ? { ...cell, execution_count: null, outputs: [] } : cell;
}

function filled(cell: NotebookCell, { source, attachments }: Content): NotebookCell & Content {
  // With `jupyter`, JupyterLab would fold a solution, and the reader's edit with it.
  const metadata = { ...cell.metadata, jupyter: undefined };
  return { ...cell, metadata, source, attachments };
}
