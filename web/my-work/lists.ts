// The lists of "My work", which the build writes with a row for each thing that a reader can do.
import { openingWords } from "../history/version";
import { dataOf, element, find, findAll, type Child } from "../shared/dom";
import type { Item, Items } from "../store/items";
import { progressOf, tallyOf, type Task } from "./progress";

export function showProgress(items: Items): void {
  for (const list of findAll(document, ".my-work [data-page]")) {
    const page = dataOf(list, "page");
    const code = JSON.parse(list.dataset.code ?? "[]");
    const tasks: Task[] = [];
    for (const row of findAll(list, "[data-key]")) {
      const questions = JSON.parse(row.dataset.questions ?? "[]");
      const task = { key: dataOf(row, "key"), page, questions, code };
      const { isDone, words } = progressOf(task, items);
      row.toggleAttribute("data-done", isDone);
      find(row, ".work-state").textContent = words;
      for (const box of findAll<HTMLInputElement>(row, "input")) box.checked = isDone;
      tasks.push(task);
    }
    for (const tally of findAll(list, ".work-tally"))
      tally.textContent = tallyOf(page, tasks, items);
  }
}

/** A prediction from the first edition does not say which page it is on, but its row does. */
export function pageOf(name: string, item: Item): string {
  return rowOf(name)?.closest<HTMLElement>("[data-page]")?.dataset.page ?? item.page ?? name;
}

/** `addresses` are those of the book's pages, by name. */
export function linkTo(name: string, item: Item, addresses: Record<string, string>): Child {
  const listed = rowOf(name)?.querySelector("a");
  if (listed) return listed.cloneNode(true);
  const page = pageOf(name, item);
  const [kind, id, cellOfAssignment] = name.split("/");
  let part = "the chain that you typed";
  if (kind === "own") part = `a cell of your own${openingWords(item)}`;
  if (kind === "cell") part = cellOfAssignment ?? `an edited cell${openingWords(item)}`;
  const title = `${page}: ${part}`;
  if (!Object.hasOwn(addresses, page)) return title;
  const place = id ? `#cell-${encodeURIComponent(cellOfAssignment ?? id)}` : "";
  return element("a", { href: addresses[page] + place }, title);
}

const rowOf = (name: string) => document.querySelector(`.my-work [data-key="${CSS.escape(name)}"]`);
