// Lets the keyboard reach each box that scrolls sideways, and fades the edge where it goes on.
import { findAll } from "../shared/dom";
import { typesetting } from "../shared/mathjax";

const BOXES = `div.math mjx-container, pre:not([data-runnable] [role=textbox]), .live-table,
  .pst-scrollable-table-container, .cell_output .text_html:not(:has(.wrmc-live))`;

// This also fires when a solution or folded code is opened.
const observer = new ResizeObserver((changes) =>
  mark(changes.filter(({ contentRect }) => contentRect.width).map(({ target }) => target)),
);

export function startScrolling(): void {
  addEventListener("load", async () => {
    await typesetting();
    for (const article of findAll(document, "article")) watchScrolling(article);
  });
}

export function watchScrolling(within: ParentNode): void {
  for (const box of findAll(within, BOXES)) {
    observer.observe(box);
    box.addEventListener("scroll", () => mark([box]), { passive: true });
  }
}

function mark(boxes: Element[]): void {
  // All are measured before any is changed, so that the page is laid out once.
  const measured = boxes.map((box) => ({
    box,
    overflow: box.scrollWidth - box.clientWidth,
    scrolled: box.scrollLeft,
  }));
  for (const { box, overflow, scrolled } of measured) {
    if (overflow > 0) box.setAttribute("tabindex", "0");
    else box.removeAttribute("tabindex");
    box.classList.toggle("continues", overflow - scrolled > 2);
  }
}
