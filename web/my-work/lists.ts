// The lists of "My work", which the build writes with a row for each thing that a reader can do.
import { dataOf, find, findAll } from "../shared/dom";
import type { Item, Items } from "../store/items";
import { progressOf, tallyOf, type Task } from "./progress";

export function showProgress(items: Items): void {
  for (const list of findAll(document, ".my-work [data-page]")) {
    const page = dataOf(list, "page");
    const tasks: Task[] = [];
    for (const row of findAll(list, "[data-key]")) {
      const task = {
        key: dataOf(row, "key"),
        page,
        answers: JSON.parse(row.dataset.answers ?? "[]"),
      };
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

export function titleOf(name: string, item: Item): string {
  const listed = rowOf(name)?.querySelector("a")?.textContent;
  if (listed !== undefined) return listed;
  const [kind, , cellOfAssignment] = name.split("/");
  let part = "its form";
  if (kind === "own") part = "a cell of your own";
  if (kind === "cell") part = cellOfAssignment ?? "an edited cell";
  return `${pageOf(name, item)}: ${part}`;
}

const rowOf = (name: string) => document.querySelector(`.my-work [data-key="${CSS.escape(name)}"]`);
