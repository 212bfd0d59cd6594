// Draws each formula when it comes near the screen, in the room that the build has left for it.
import { dataOf, find, findAll } from "../shared/dom";

const HOLDERS = ".admonition, table, p, div, h1, h2, h3, h4, dt";
let drawings: string[] | undefined;

export function startFormulas(): void {
  const observer = new IntersectionObserver(
    (changes) => {
      for (const { target, isIntersecting } of changes) {
        if (isIntersecting) drawFormulas(target);
        // The fewer shapes the page holds, the sooner it can answer a slider.
        else if (target.closest("article"))
          for (const svg of target.querySelectorAll("[data-formula] > svg")) svg.replaceChildren();
      }
    },
    { rootMargin: "100% 0px" },
  );
  // Watching paragraphs costs less than watching each formula in them.
  const formulas = findAll(document, "[data-formula]");
  const holders = formulas.map((formula) => formula.closest(HOLDERS) ?? formula.parentElement);
  for (const holder of new Set(holders)) {
    if (holder?.closest("article")) observer.observe(holder.closest("section > *") ?? holder);
    // A box that scrolls, such as the contents, would hide its formulas until the last moment.
    else if (holder) drawFormulas(holder);
  }
  addEventListener("beforeprint", () => drawFormulas(document));
}

export function drawFormulas(within: ParentNode): void {
  for (const formula of findAll(within, "[data-formula]")) draw(formula);
}

function draw(formula: HTMLElement): void {
  const svg = find(formula, "svg", SVGElement);
  drawings ??= JSON.parse(find(document, "script#formulas").textContent);
  if (!svg.firstChild) svg.innerHTML = drawings?.[Number(dataOf(formula, "formula"))] ?? "";

  // A screen reader gets the MathML that a reader without JavaScript sees.
  const mathml = formula.nextSibling ?? formula.parentElement?.nextSibling;
  if (formula.lastChild === svg && mathml?.nodeName === "NOSCRIPT") {
    const spoken = document.createElement("mjx-assistive-mml");
    spoken.innerHTML = mathml.textContent ?? "";
    formula.append(spoken);
  }
}
