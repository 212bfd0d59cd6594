// Starts the page's blocks, and keeps them in step with each other and with what is stored.
import type { CellCode } from "../python/messages";
import { button } from "../shared/controls";
import { element, find, findAll } from "../shared/dom";
import { pageName } from "../shared/page";
import { onChangeElsewhere, store } from "../store/browser";
import { adoptEdits, orphansOf, type Orphan } from "../store/orphans";
import type { Block, Neighbours } from "./block";
import { Cell } from "./cell";
import { addOwnCell, arrangeOwnCells, deleteOwnCell } from "./own-cells";
import { holdsId } from "./student-id";

type BlockClass = new (element: HTMLElement, neighbours: Neighbours) => Block;

export class Blocks implements Neighbours {
  private readonly byElement = new Map<Element, Block>();

  /** `Written` is the class of the blocks that hold no code, which only an assignment has. */
  constructor(private readonly Written?: BlockClass) {}

  start(): void {
    this.startBlocks(findAll(document, "[data-runnable], [data-written]"));
    this.follow();
    listOrphans(this.orphans());
    onChangeElsewhere(() => this.follow());
  }

  at(element: Element): Block | undefined {
    return this.byElement.get(element);
  }

  orphans(): Orphan[] {
    return orphansOf(store, pageName, this.drafts());
  }

  /** Makes the page show what is stored. */
  follow(): void {
    const { added, removed } = arrangeOwnCells();
    for (const element of removed) {
      this.at(element)?.halt?.();
      this.byElement.delete(element);
    }
    this.startBlocks(added);
    for (const block of this.byElement.values()) block.follow();
    this.markStale();
  }

  codeDownTo(block: Block): CellCode[] {
    const cells = this.cells();
    const place = cells.findIndex((cell) => cell === block);
    return cells.slice(0, place + 1).map((cell) => cell.describe());
  }

  markStale(): void {
    const cells = this.cells();
    const code = cells.map((cell) => cell.describe());
    cells.forEach((cell, place) => cell.markStale(code.slice(0, place + 1)));
  }

  supersede(block: Block): void {
    const id = block.element.dataset.id ?? "";
    for (const cell of this.cells())
      if (cell !== block && cell.provenance?.uses?.includes(id))
        cell.provenance.isSuperseded = true;
  }

  lacksStudentId(): boolean {
    return this.cells().some((cell) => cell.role === "id" && !holdsId(cell.source));
  }

  addBelow(block: Block): void {
    addOwnCell(block, () => this.follow());
  }

  remove(block: Block): void {
    deleteOwnCell(block, () => this.follow());
  }

  /** In the order of the page. */
  private cells(): Cell[] {
    const blocks = findAll(document, "[data-runnable]").map((element) => this.at(element));
    return blocks.filter((block) => block instanceof Cell);
  }

  private drafts() {
    return [...this.byElement.values()].map(({ draft }) => draft);
  }

  private startBlocks(elements: HTMLElement[]): void {
    if (!elements.length) return;
    for (const element of elements) {
      const Kind = element.dataset.runnable ? Cell : this.Written;
      if (Kind) this.byElement.set(element, new Kind(element, this));
    }
    adoptEdits(store, pageName, this.drafts());
    for (const element of elements) this.at(element)?.start();
  }
}

function listOrphans(orphans: Orphan[]): void {
  if (!orphans.length) return;
  const summary = element("summary", {}, "Your edits to cells that have left this page");
  const list = element("details", { className: "stray-edits" }, summary);
  for (const [name, { text }] of orphans) {
    const forget = button("Forget this edit", () => {
      store.remove(name);
      entry.remove();
    });
    const entry = element("div", {}, element("pre", {}, text), forget);
    list.append(entry);
  }
  find(document, "article.bd-article").append(list);
}
