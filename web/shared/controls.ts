// The controls that the book's pages have in common.
import { element, findAll } from "./dom";

export function button(label: string, onclick: () => unknown): HTMLButtonElement {
  return element("button", { type: "button", className: "book-button", onclick }, label);
}

/** Shows, in a line of status, why something was not done. */
export function refuse(status: HTMLElement, words: string): void {
  status.replaceChildren(element("span", { className: "refusal", role: "alert" }, words));
}

/** The build writes controls disabled, so that they do not pretend to work before their script. */
export function enableControls(within: ParentNode): void {
  for (const control of findAll(within, ":disabled")) control.removeAttribute("disabled");
}

/** Tells an input's listeners that a script has changed its value. */
export function announceInput(input: HTMLElement): void {
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
