// Makes a chapter's lecture from the chapter: a list of steps, each with a name for its address.
{
  const { element } = wrmc;
  const { copy, cut, sentences } = wrmc.slides;
  const KEY_PARTS = `.proof:has(> .admonition-title):not(.remark, .example), div.math[id^=equation-eq-],
    .predict, .book-figure, details.explanation`;
  const body = (box) =>
    [...box.children].filter((child) => !child.matches(".admonition-title, summary, .predict-bar"));
  const words = (heading) => [...copy(heading).childNodes];

  function steps(name, source, heading, blocks) {
    return cut(blocks).map((content, part) => ({
      name: part ? `${name}.${part + 1}` : name,
      source,
      heading: () => [...heading(), part ? " (continued)" : ""],
      content,
    }));
  }

  function opening(title) {
    const blocks = [];
    let next = title.nextElementSibling;
    for (
      ;
      next?.matches("p") && !next.textContent.startsWith("You need");
      next = next.nextElementSibling
    )
      blocks.push(next);
    return steps("opening", title, () => words(title), blocks);
  }

  // A formula comes with the words that lead to it, and with the rest of its sentence.
  function formula(equation) {
    const [before, after] = [equation.previousElementSibling, equation.nextElementSibling];
    const [above, below] = [before, after].map((x) => (x?.matches("p") ? sentences(x) : []));
    const lead = element("p", {}, ...above.slice(-5).flatMap((each) => [...each.childNodes]));
    const goesOn = /^(\p{Ll}|Here |We call ).*[.?!]\s*$/su.test(below[0]?.textContent ?? "");
    const blocks = [...(above.length ? [lead] : []), equation, ...(goesOn ? [below[0]] : [])];
    const section = equation.closest("section").querySelector("h1, h2, h3");
    return steps(equation.id, equation, () => words(section), blocks);
  }

  // The page's own buttons, and so the lecturer's stored choices, are left alone.
  const choices = (box) =>
    [...box.querySelectorAll(":scope > ol > li")].map((item) =>
      element("li", {}, ...copy(item.querySelector("button")).childNodes),
    );
  const question = (box) =>
    body(box)
      .slice(0, -1)
      .map((block) => copy(block));

  function prediction(box) {
    const content = [
      ...question(box),
      element("ol", { className: "lecture-choices" }, ...choices(box)),
    ];
    return [{ name: box.id, source: box, heading: () => ["Predict"], content }];
  }

  function figure(box, asked) {
    const heading = () =>
      [...box.querySelectorAll("figcaption > :is(a, span)")].map((x) => `${x.textContent}\u2003`);
    return [
      {
        name: box.id,
        source: box,
        heading,
        content: asked ? question(asked) : [],
        figure: box.querySelector(".wrmc-live"),
      },
    ];
  }

  function explanation(box) {
    const right = choices(document.getElementById(box.dataset.for))[box.dataset.answer - 1];
    const heading = () => ["Answer: ", ...copy(right).childNodes];
    return steps(box.dataset.for.replace("predict", "explain"), box, heading, body(box));
  }

  wrmc.lecture = () => {
    const article = document.querySelector("article");
    const summary = article.querySelector("section[id^=summary]");
    const all = opening(article.querySelector("h1"));
    let asked;
    for (const part of article.querySelectorAll(KEY_PARTS)) {
      const isLate =
        summary && summary.compareDocumentPosition(part) & Node.DOCUMENT_POSITION_FOLLOWING;
      const isInProof = part.matches(".math") && part.closest("section#the-proof");
      if (isLate || isInProof || part.parentElement.closest(".proof, .predict, .exercise, details"))
        continue;
      if (part.matches(".predict")) all.push(...prediction((asked = part)));
      else if (part.matches(".book-figure")) all.push(...figure(part, asked));
      else if (part.matches(".explanation")) all.push(...explanation(part));
      else if (part.matches(".math")) all.push(...formula(part));
      else all.push(...steps(part.id, part, () => words(part.firstElementChild), body(part)));
      if (part.matches(".explanation")) asked = null;
    }
    const title = summary?.querySelector("h2");
    const blocks = [
      ...(summary?.querySelectorAll(
        ":scope > :is(p, ul, ol, .math, .pst-scrollable-table-container)",
      ) ?? []),
    ];
    return [...all, ...steps("summary", summary, () => words(title), blocks)];
  };
}
