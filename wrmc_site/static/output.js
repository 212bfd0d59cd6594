// Shows what Python sends: text as text, pictures as images, and links to other cells.
{
  const { element } = wrmc;
  // Python writes a link as an id and its words, between three control characters.
  // oxlint-disable-next-line no-control-regex
  const LINK = /\x02([^\x1f\x03]*)\x1f([^\x03]*)\x03/;

  function linkTo(id, words) {
    const block = document.querySelector(`[data-id="${CSS.escape(id)}"]`);
    if (!block) return words;
    const onclick = () => {
      block.closest("details")?.setAttribute("open", "");
      // After the browser has followed the link, which takes the focus away.
      setTimeout(() =>
        block.querySelector("[role=textbox], button")?.focus({ preventScroll: true }),
      );
    };
    return element("a", { href: `#${block.id}`, onclick }, words);
  }

  wrmc.linked = (text) => {
    const [first, ...parts] = text.split(LINK);
    const nodes = [first];
    while (parts.length) nodes.push(linkTo(parts.shift(), parts.shift()), parts.shift());
    return nodes;
  };

  wrmc.show = (parent, kind, text) => {
    if (kind === "picture") return parent.append(wrmc.picture(text));
    if (kind === "stopped") kind = "note";
    const className = `run-${kind}`;
    if (parent.lastChild?.className !== className) parent.append(element("pre", { className }));
    const box = parent.lastChild;
    if (kind === "error") box.append(...wrmc.linked(text));
    else if (kind === "note") box.append(`${text}\n`);
    // A carriage return starts the line again, as a report of progress expects.
    else if (text.includes("\r"))
      box.textContent = (box.textContent + text).replace(/[^\n\r]*\r(?!\n)/g, "");
    else box.append(text);
  };
}
