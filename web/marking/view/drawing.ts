// Changes the page no more than it must, so that the focus stays and nothing is read out twice.
import { type Child, element, findAll } from "../../shared/dom";

const drawnFrom = new WeakMap<HTMLElement, string>();

/** Redraws a part only when `data`, which must be all that it shows, has changed. */
export function redraw(part: HTMLElement, data: unknown, children: () => Child[]) {
  const json = JSON.stringify(data);
  if (drawnFrom.get(part) === json) return;
  drawnFrom.set(part, json);
  const focused = findAll(part, "button").findIndex((each) => each === document.activeElement);
  part.replaceChildren(...children());
  findAll(part, "button")[focused]?.focus();
}

export const showText = (part: HTMLElement, text: string) => redraw(part, text, () => [text]);

export function showOptions(menu: HTMLSelectElement, texts: string[], chosen: number) {
  if (menu.length !== texts.length) menu.length = texts.length;
  for (const [index, text] of texts.entries()) {
    const option = menu.options[index];
    if (option && option.text !== text) option.text = text;
  }
  if (menu.selectedIndex !== chosen) menu.selectedIndex = chosen;
}

export const button = (onclick: (click: MouseEvent) => void, ...children: Child[]) =>
  element("button", { type: "button", onclick }, ...children);

export const warningBox = (...children: Child[]) =>
  element("p", { className: "box lost" }, ...children);
