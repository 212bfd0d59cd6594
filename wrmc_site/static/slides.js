// Cuts copies of a chapter's blocks into slides. The cuts do not depend on the screen, so that a
// step has the same address on every projector.
{
  const LINE = 62; // characters, in type that reads from the back of a room
  const MOST = 13; // lines on a slide
  const SHORT = 3; // lines that are too few to stand alone

  function copy(node, deep = true) {
    const clone = node.cloneNode(deep);
    if (clone.nodeType !== Node.ELEMENT_NODE) return clone;
    clone.querySelectorAll(".headerlink").forEach((link) => link.remove());
    for (const part of [clone, ...clone.querySelectorAll("[id], [tabindex], .continues")]) {
      ["id", "tabindex"].forEach((name) => part.removeAttribute(name));
      part.classList.remove("continues");
    }
    return clone;
  }

  const size = (formula, side) => parseFloat(formula.querySelector("svg")?.getAttribute(side) ?? 5);

  function letters(node) {
    if (node.nodeType === Node.TEXT_NODE) return node.length;
    if (node.nodeName === "NOSCRIPT") return 0;
    if (node.matches(".math")) return size(node, "width");
    return [...node.childNodes].reduce((sum, child) => sum + letters(child), 0);
  }

  function lines(block) {
    if (block.matches("div.math")) return 0.8 + size(block, "height") / 2.8;
    if (block.matches("p, li:not(:has(p))")) return 0.4 + Math.ceil(letters(block) / LINE);
    if (block.matches("tr"))
      return 0.5 + Math.ceil((letters(block) + Math.max(...[...block.cells].map(letters))) / LINE);
    return [...block.children].reduce((sum, child) => sum + lines(child), 0);
  }

  // A paragraph for each sentence, of those that end outside a link or an emphasis.
  function sentences(paragraph) {
    const found = [copy(paragraph, false)];
    for (const node of paragraph.childNodes) {
      if (node.nodeType !== Node.TEXT_NODE) {
        found.at(-1).append(copy(node));
        continue;
      }
      // A formula carries its own full stop.
      const before = node.previousSibling?.matches(".unbroken")
        ? node.previousSibling.lastChild.textContent.slice(-1)
        : "";
      const [first, ...others] = (before + node.data).split(/(?<=[.?!][”)]?\s)(?=\p{Lu})/u);
      found.at(-1).append(first.slice(before.length));
      for (const text of others) found.push(wrmc.element("p", {}, text));
    }
    return found;
  }

  // Groups parts into slides of about equal length.
  function grouped(parts, length, most) {
    const total = parts.reduce((sum, part) => sum + length(part), 0);
    const even = total / Math.ceil(total / most);
    const groups = [];
    let used = Infinity;
    for (const part of parts) {
      // A display goes with the words that lead to it, and with the end of its sentence.
      const goesOn = part.matches("div.math") || /^\p{Ll}/u.test(part.textContent);
      const isLeadIn = used <= SHORT && !part.matches("tr");
      const isTail = part === parts.at(-1) && length(part) <= SHORT;
      const mayStretch = (goesOn || isTail) && used + length(part) <= 1.15 * most;
      const mustStay = isLeadIn || mayStretch;
      if (!mustStay && (used + length(part) > most || used >= even)) {
        groups.push([]);
        used = 0;
      }
      groups.at(-1).push(part);
      used += length(part);
    }
    return groups;
  }

  // Returns copies of a block: one, or several if it is too long for a slide.
  function pieces(block) {
    if (lines(block) <= MOST || block.matches("div.math, tr")) return [copy(block)];
    if (block.matches("p")) {
      const groups = grouped(sentences(block), (each) => letters(each) / LINE, MOST - 1);
      return groups.map((group) =>
        wrmc.element("p", {}, ...group.flatMap((each) => [...each.childNodes])),
      );
    }
    const head = block.matches("table") ? block.tHead : null;
    const children = [...block.children].filter((child) => child !== head);
    let number = block.start;
    return wrmc.slides.cut(children).map((group, place) => {
      const shell = copy(block, false);
      shell.append(...(head ? [copy(head)] : []), ...group);
      if (place && block.matches("li")) shell.classList.add("continued");
      if (block.matches("ol")) {
        shell.start = number - group[0].matches(".continued");
        number += group.filter((item) => !item.matches(".continued")).length;
      }
      return shell;
    });
  }

  wrmc.slides = {
    copy,
    sentences,
    cut: (blocks) => grouped(blocks.flatMap(pieces), lines, MOST),
  };
}
