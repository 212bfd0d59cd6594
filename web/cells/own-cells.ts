// Adding, deleting and placing the reader's own cells. Each change is made in the store, and
// `follow` then makes the page show it, just as it shows a change from another tab.
import { button } from "../shared/controls";
import { dataOf, element, find, findAll, required } from "../shared/dom";
import { pageName as page } from "../shared/page";
import { store } from "../store/browser";
import { randomId } from "../store/items";
import { orderBelow, ownCellsOf, ownKey, type OwnCell } from "../store/own-cells";
import type { Block } from "./block";

export function addOwnCell(above: Block, follow: () => void): void {
  const ownAbove = above.draft.isOwn ? store.get(above.draft.key) : null;
  const after = ownAbove ? ownAbove.after : above.element.dataset.anchor;
  const siblings = ownCellsOf(store, page).filter((cell) => cell.after === after);
  const taken = siblings.map((cell) => Number(cell.order));
  const order = orderBelow(ownAbove?.order, taken);
  const id = randomId();
  store.set(ownKey(id), { page, after, order, type: "code", text: "", at: Date.now() });
  follow();
  focusOn(id);
}

export function deleteOwnCell({ element: block, draft }: Block, follow: () => void): void {
  const item = store.get(draft.key);
  const undo = button("Undo", () => {
    store.set(draft.key, { ...item, at: Date.now() });
    notice.remove();
    follow();
    focusOn(dataOf(block, "id"));
  });
  const notice = element("p", { className: "run-bar" }, "Your cell was deleted.", undo);
  if (item?.text?.trim()) {
    block.before(notice);
    undo.focus();
  } else block.previousElementSibling?.querySelector<HTMLElement>("[name=add]")?.focus();
  store.remove(draft.key);
  store.remove(`erased/${draft.key}`);
  follow();
}

/** Makes the page's own cells those that are stored. Returns the elements that came and went. */
export function arrangeOwnCells(): { added: HTMLElement[]; removed: HTMLElement[] } {
  const unclaimed = new Map(findAll(document, "[data-own]").map((x) => [dataOf(x, "id"), x]));
  const lastBelow = new Map<HTMLElement, HTMLElement>(); // by anchor
  const added = [];
  for (const cell of ownCellsOf(store, page)) {
    const anchor = anchorOf(cell);
    let block = unclaimed.get(cell.id);
    unclaimed.delete(cell.id);
    if (!block) {
      block = elementFor(cell);
      (lastBelow.get(anchor) ?? anchor).after(block);
      added.push(block);
    }
    lastBelow.set(anchor, block);
  }
  const removed = [...unclaimed.values()];
  for (const block of removed) block.remove();
  return { added, removed };
}

// If its block has left the page, a cell goes after the last one that is not in a solution.
function anchorOf({ after }: OwnCell): HTMLElement {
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
  return block;
}

function focusOn(id: string): void {
  find(document, `#${CSS.escape(`cell-${id}`)} :is([role=textbox], textarea)`).focus();
}
