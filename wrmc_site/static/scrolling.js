// Let the keyboard reach each box that scrolls sideways, and fade the edge where it goes on.
{
  const BOXES = `div.math mjx-container, pre:not([data-runnable] [role=textbox]), .live-table,
    .pst-scrollable-table-container, .cell_output .text_html:not(:has(.wrmc-live))`;

  function mark(boxes) {
    // All are measured before any is changed, so that the page is laid out once.
    const hidden = boxes.map((box) => [box.scrollWidth - box.clientWidth, box.scrollLeft]);
    boxes.forEach((box, place) => {
      const [width, left] = hidden[place];
      if (width > 0) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
      box.classList.toggle("continues", width - left > 2);
    });
  }

  // This also fires when a solution or folded code is opened.
  const observer = new ResizeObserver((changes) =>
    mark(changes.flatMap(({ target, contentRect }) => (contentRect.width ? [target] : []))),
  );
  wrmc.watchScrolling = (within) => {
    for (const box of within.querySelectorAll(BOXES)) {
      observer.observe(box);
      box.addEventListener("scroll", () => mark([box]), { passive: true });
    }
  };
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("article").forEach(wrmc.watchScrolling);
  });
}
