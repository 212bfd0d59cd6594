// Starts the page's blocks, and keeps them in step with each other and with what is stored.
import type { Subject } from "../history/panel";
import { openingWords } from "../history/version";
import type { CellCode } from "../python/messages";
import { comesAfter, element, findAll } from "../shared/dom";
import { pageName } from "../shared/page";
import { onChangeElsewhere, store } from "../store/browser";
import { Draft } from "../store/draft";
import { entriesOf, namesWithHistory } from "../store/history";
import type { Item } from "../store/items";
import { kindOf } from "../store/kinds";
import { adoptEdits, orphansOf, type Orphan } from "../store/orphans";
import { upgrade } from "../store/upgrade";
import { sayIfRefused } from "../store/warning";
import { assignment, type Block, type Neighbours } from "./block";
import { Cell } from "./cell";
import { listOrphans } from "./orphan-list";
import { addOwnCell, anchorOf, arrangeOwnCells, deleteOwnCell } from "./own-cells";
import { questionId, showQuestions } from "./questions";
import { holdsId } from "./student-id";
import { watchTabKey } from "./tab-key";

type BlockClass = new (element: HTMLElement, neighbours: Neighbours) => Block;

export class Blocks implements Neighbours {
  private readonly byElement = new Map<Element, Block>();
  /** For each item that has a history and no block, the block at which that history is shown. */
  private hosts = new Map<string, Block | undefined>();

  /** `Written` is the class of the blocks that hold no code, which only an assignment has. */
  constructor(private readonly Written?: BlockClass) {}

  start(): void {
    upgrade(store);
    watchTabKey();
    this.startBlocks(findAll(document, "[data-runnable], [data-written]"));
    this.follow();
    onChangeElsewhere(() => this.follow("Changed in another tab."));
  }

  at(element: Element): Block | undefined {
    return this.byElement.get(element);
  }

  orphans(): Orphan[] {
    return orphansOf(store, pageName, this.drafts());
  }

  /** Makes the page show what is stored. A block whose text changes says the `news`. */
  follow(news?: string): void {
    const { added, removed } = arrangeOwnCells();
    for (const element of removed) {
      this.at(element)?.halt?.();
      this.at(element)?.draft.follow();
      this.byElement.delete(element);
    }
    this.startBlocks(added);
    this.hosts = this.findHosts();
    for (const block of this.byElement.values()) block.follow(news);
    listOrphans(this.orphans(), () => this.follow());
    this.noteChange();
  }

  noteChange(): void {
    showQuestions({
      placeOf: (name) => this.blockFor(name)?.element,
      titleOf: (name) => titleOf(name, store.get(name) ?? {}),
      follow: () => this.follow(),
    });
    this.markStale();
  }

  /** A link to an item's block, or to the question about it. */
  linkTo(name: string, item: Item): HTMLElement {
    const target = document.getElementById(questionId(name)) ?? this.blockFor(name)?.element;
    return element("a", { href: `#${target?.id ?? ""}` }, titleOf(name, item));
  }

  historyAt(block: Block): Subject[] {
    const restoring = (draft: Draft) => (item: Item) => {
      sayIfRefused(draft.restore(item));
      this.follow();
    };
    const guests = [...this.hosts].filter(([, host]) => host === block);
    return [
      { name: block.draft.key, restore: restoring(block.draft) },
      ...guests.map(([name]) => ({
        name,
        label: kindOf(name) === "own" ? "A deleted cell" : "A cell that has left this page",
        restore: restoring(new Draft(store, pageName, name, "")),
      })),
    ];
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

  private blockFor(name: string): Block | undefined {
    return (
      [...this.byElement.values()].find(({ draft }) => draft.key === name) ?? this.hosts.get(name)
    );
  }

  /** A deleted cell's host is the book's block above it. That of any other item is the last block. */
  private findHosts(): Map<string, Block | undefined> {
    const keys = new Set(this.drafts().map(({ key }) => key));
    const books = findAll(document, "[data-anchor]:is([data-runnable], [data-written])");
    const hosts = new Map<string, Block | undefined>();
    for (const name of namesWithHistory(store)) {
      const item = keys.has(name) ? null : (store.get(name) ?? entriesOf(store, name)[0]?.item);
      if (item?.page !== pageName || !["cell", "own"].includes(kindOf(name))) continue;
      const anchor = anchorOf(item.after ?? name);
      const host = books.findLast((block) => !comesAfter(block, anchor)) ?? books[0];
      hosts.set(name, host && this.at(host));
    }
    return hosts;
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

function titleOf(name: string, item: Item): string {
  if (kindOf(name) === "own") return `A cell of your own${openingWords(item)}`;
  return assignment ? name.slice(name.lastIndexOf("/") + 1) : "This cell";
}
