// Gathers the work that is on the page, for a notebook.
import { dataOf, findAll } from "../shared/dom";
import { store } from "../store/browser";
import type { Blocks } from "./blocks";
import { notebookWith, type Content, type PageWork } from "./notebook";

/** `blocks` is missing on a page whose cells do not run. */
export async function withPageWork(notebook: string, blocks?: Blocks): Promise<string> {
  const orphans = blocks?.orphans().map(([, { text }]) => text) ?? [];
  const work: PageWork = { edits: new Map(), choices: choices(), added: [], orphans };
  const photographs = [];
  let after = "";
  for (const element of findAll(document, "[data-anchor], [data-own]")) {
    after = element.dataset.anchor ?? after;
    const block = blocks?.at(element);
    if (!block || (!block.draft.isOwn && block.text === block.draft.original)) continue;
    const type = element.dataset.runnable ? "code" : "markdown";
    const cell = { id: dataOf(element, "id"), type, after, source: block.source } as const;
    if (block.draft.isOwn) work.added.push(cell);
    else work.edits.set(after, cell);
    const content: Content = cell;
    photographs.push(block.attachments?.().then((found) => (content.attachments = found)));
  }
  // Only now wait for the photographs, so that the notebook is the page at one moment.
  await Promise.all(photographs);
  return notebookWith(notebook, work);
}

function choices(): Map<string, string> {
  const found = new Map<string, string>();
  for (const [name, { choice }] of store.entries("prediction/"))
    if (choice) found.set(name.slice("prediction/".length), choice);
  return found;
}
