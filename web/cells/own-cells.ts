// Adding, deleting and placing the reader's own cells. Each change is made in the store, and
// `follow` then makes the page show it, just as it shows a change from another tab.
import { button } from "../shared/controls";
import { dataOf, element, find, findAll, required } from "../shared/dom";
import { pageName as page } from "../shared/page";
import { firstOfNewLine } from "../store/ancestry";
import { store } from "../store/browser";
import { randomId } from "../store/items";
import { orderBelow, ownCellsOf, ownKey, type OwnCell } from "../store/own-cells";
import { sayIfRefused } from "../store/warning";
import type { Block } from "./block";

export function addOwnCell(above: Block, follow: () => void): void {
  const ownAbove = above.draft.isOwn ? store.get(above.draft.key) : null;
  const after = ownAbove ? ownAbove.after : above.element.dataset.anchor;
  const siblings = ownCellsOf(store, page).filter((cell) => cell.after === after);
  const taken = siblings.map((cell) => Number(cell.order));
  const order = orderBelow(ownAbove?.order, taken);
  const id = randomId();
  store.set(ownKey(id), {
    page,
    after,
    order,
    type: "code",
    text: "",
    version: firstOfNewLine(),
    at: Date.now(),
  });
  follow();
  focusOn(id);
}

export function deleteOwnCell({ element: block, draft }: Block, follow: () => void): void {
  const item = store.get(draft.key);
  if (!sayIfRefused(draft.delete())) return;
  const undo = button("Undo", () => {
    if (item && store.get(draft.key)?.deleted && !sayIfRefused(draft.restore(item))) return;
    follow();
    focusOn(dataOf(block, "id"));
  });
  const words = "Your cell was deleted. The History of the book's cell above keeps it.";
  const notice = element(
    "p",
    { className: "run-bar", id: noticeId(dataOf(block, "id")) },
    words,
    undo,
  );
  if (item?.text?.trim()) {
    block.before(notice);
    undo.focus();
  } else block.previousElementSibling?.querySelector<HTMLElement>("[name=add]")?.focus();
  follow();
}

const noticeId = (id: string) => `deleted-${id}`;

/** Makes the page's own cells those that are stored. Returns the elements that came and went. */
export function arrangeOwnCells(): { added: HTMLElement[]; removed: HTMLElement[] } {
  const unclaimed = new Map(findAll(document, "[data-own]").map((x) => [dataOf(x, "id"), x]));
  const lastBelow = new Map<HTMLElement, HTMLElement>(); // by anchor
  const added = [];
  const removed = [];
  for (const cell of ownCellsOf(store, page)) {
    const anchor = anchorOf(cell.after);
    let block = unclaimed.get(cell.id);
    unclaimed.delete(cell.id);
    // A merge may have changed its type or its place.
    if (block && block.dataset.type !== (cell.type ?? "code")) {
      removed.push(block);
      block = undefined;
    }
    const isPlaced = block?.dataset.place === `${cell.after} ${cell.order}`;
    if (!block) added.push((block = elementFor(cell)));
    if (!isPlaced) (lastBelow.get(anchor) ?? anchor).after(block);
    block.dataset.place = `${cell.after} ${cell.order}`;
    document.getElementById(noticeId(cell.id))?.remove();
    lastBelow.set(anchor, block);
  }
  removed.push(...unclaimed.values());
  for (const block of removed) block.remove();
  return { added, removed };
}

// If its block has left the page, a cell goes after the last one that is not in a solution.
export function anchorOf(after: string | undefined): HTMLElement {
  const anchors = findAll(document, "[data-anchor]");
  const own = anchors.find((block) => block.dataset.anchor === after);
  const fallback = after ? anchors.findLast((block) => !block.closest("details")) : anchors[0];
  return required(own ?? fallback, "a place for your own cell");
}

function elementFor({ id, type }: OwnCell): HTMLElement {
  const isNote = type === "markdown" && document.getElementById("own-note");
  const template = find(document, isNote ? "#own-note" : "#own-cell", HTMLTemplateElement);
  const block = document.importNode(find(template.content, "[data-own]"), true);
  block.id = `cell-${id}`;
  block.dataset.id = id;
  block.dataset.type = type ?? "code";
  return block;
}

function focusOn(id: string): void {
  find(document, `#${CSS.escape(`cell-${id}`)} :is([role=textbox], textarea)`).focus();
}
