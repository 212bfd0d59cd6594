// Shows what Python sends: text as text, pictures as images, and links to other cells.
import { element, type Child } from "../shared/dom";
import { splitAtLinks, type Kind } from "./messages";

export function show(parent: HTMLElement, kind: Kind, text: string): void {
  if (kind === "picture") return parent.append(picture(text));
  const isNote = kind === "note" || kind === "stopped";
  const box = lastBox(parent, isNote ? "run-note" : `run-${kind}`);
  if (kind === "error") box.append(...withLinks(text));
  else if (isNote) box.append(...withLinks(`${text}\n`));
  // A carriage return starts the line again, as a report of progress expects.
  else if (text.includes("\r"))
    box.textContent = (box.textContent + text).replace(/[^\n\r]*\r(?!\n)/g, "");
  else box.append(text);
}

export function withLinks(text: string): Child[] {
  return splitAtLinks(text).map((part) =>
    typeof part === "string" ? part : linkTo(part.id, part.words),
  );
}

/** In an image, a picture can run no script. */
export function picture(svg: string): HTMLImageElement {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const width = Number(drawing.getAttribute("width"));
  const height = Number(drawing.getAttribute("height"));
  return element("img", {
    alt: drawing.getAttribute("aria-label") ?? "A picture",
    // With its size known at once, a new picture does not move the page.
    ...(width && height ? { width, height } : {}),
    src: `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed())}`,
  });
}

// Output of one kind that comes in pieces goes into one box.
function lastBox(parent: HTMLElement, className: string): HTMLElement {
  const last = parent.lastChild;
  if (last instanceof HTMLElement && last.className === className) return last;
  return parent.appendChild(element("pre", { className }));
}

function linkTo(id: string, words: string): Child {
  const block = document.querySelector(`[data-id="${CSS.escape(id)}"]`);
  if (!block) return words;
  const control = () => block.querySelector<HTMLElement>("[role=textbox], button");
  const onclick = () => {
    block.closest("details")?.setAttribute("open", "");
    // After the browser has followed the link, which takes the focus away.
    setTimeout(() => control()?.focus({ preventScroll: true }));
  };
  return element("a", { href: `#${block.id}`, onclick }, words);
}
