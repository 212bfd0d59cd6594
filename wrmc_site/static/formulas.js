// Draws each formula when it comes near the screen, in the room that the build has left for it.
{
  let bodies;
  const body = (formula) =>
    (bodies ??= JSON.parse(document.getElementById("formulas").textContent))[
      formula.dataset.formula
    ];

  function draw(formula) {
    const svg = formula.firstChild;
    if (!svg.firstChild) svg.innerHTML = body(formula);
    // A screen reader gets the MathML that a reader without JavaScript sees.
    const spoken = formula.nextSibling ?? formula.parentElement.nextSibling;
    if (formula.lastChild === svg && spoken?.nodeName === "NOSCRIPT")
      formula.append(wrmc.element("mjx-assistive-mml", { innerHTML: spoken.textContent }));
  }

  wrmc.drawFormulas = (within) => within.querySelectorAll("[data-formula]").forEach(draw);

  // Watching paragraphs costs less than watching each formula in them.
  const observer = new IntersectionObserver(
    (changes) => {
      for (const { target, isIntersecting } of changes) {
        if (isIntersecting) wrmc.drawFormulas(target);
        // The fewer shapes the page holds, the sooner it can answer a slider.
        else if (target.closest("article"))
          for (const svg of target.querySelectorAll("[data-formula] > svg")) svg.replaceChildren();
      }
    },
    { rootMargin: "100% 0px" },
  );
  const holders = [...document.querySelectorAll("[data-formula]")].map(
    (formula) =>
      formula.closest(".admonition, table, p, div, h1, h2, h3, h4, dt") ?? formula.parentElement,
  );
  for (const holder of new Set(holders)) {
    // A box that scrolls, such as the contents, would hide its formulas until the last moment.
    if (holder.closest("article")) observer.observe(holder.closest("section > *") ?? holder);
    else wrmc.drawFormulas(holder);
  }
  addEventListener("beforeprint", () => wrmc.drawFormulas(document));
}
