// The preview of a written answer. Its text may come from any file, so it can load and run nothing.
{
  const { element } = wrmc;
  const markdown = window.markdownit({ html: false });
  const MATHS =
    /\$\$([^]+?)\$\$|\\\[([^]+?)\\\]|(\\begin\{([a-z]+\*?)\}[^]*?\\end\{\4\})|\$((?:\\.|[^$\\])+)\$|\\\(([^]+?)\\\)/;
  // Colab and Jupyter write a picture in several ways, and its name may hold spaces and brackets.
  const PICTURE =
    /!\[[^\]\n]*\]\(\s*<?((?:[^()\n">]|\([^()\n]*\))*)>?(?:\s*"[^"\n]*")?\)|<img\b[^>]*?\bsrc\s*=\s*["']([^"']*)["'][^>]*>|^\[[^\]\n]+\]: *<?(data:image\/[^\s>]+)>?/;
  const PIECES = new RegExp(`\`+[^\`]*\`+|\\\\\\$|${MATHS.source}|${PICTURE.source}`, "gm");
  const MARK = "\ue000"; // from the range that Unicode leaves to private use

  function formula(tex, display) {
    if (!window.MathJax?.tex2svg) return element("code", {}, tex);
    let drawn;
    try {
      window.MathJax.texReset();
      drawn = window.MathJax.tex2svg(tex, { display });
    } catch {
      return element("code", {}, tex);
    }
    const fault = drawn.querySelector("[data-mjx-error]")?.getAttribute("data-mjx-error");
    if (fault) return element("code", { className: "tex-error" }, `${tex} ← ${fault}`);
    for (const part of drawn.querySelectorAll("*")) {
      if (part.localName !== "use")
        ["href", "xlink:href", "src"].forEach((x) => part.removeAttribute(x));
      if (/url\(|\\/i.test(part.getAttribute("style"))) part.removeAttribute("style");
    }
    return drawn;
  }

  // `picture(address)` gives the node for a picture.
  wrmc.typeset = (text, picture) => {
    // Formulas and pictures step out while Markdown is read, which would garble them.
    const held = [];
    const plain = text.replaceAll(MARK, "").replace(PIECES, (whole, ...groups) => {
      const [double, bracket, environment, , single, round, ...addresses] = groups.slice(0, 9);
      const [display, inline] = [double ?? bracket ?? environment, single ?? round];
      const address = addresses.find((each) => each !== undefined);
      if ((display ?? inline ?? address) === undefined) return whole;
      held.push(
        address === undefined
          ? formula(display ?? inline, Boolean(display))
          : picture(address.trim()),
      );
      return `${MARK}${held.length - 1}${MARK}`;
    });
    const template = element("template", { innerHTML: markdown.disable("image").render(plain) });
    const walker = document.createTreeWalker(template.content, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const node of texts)
      node.replaceWith(
        ...node.data.split(MARK).map((part, place) => (place % 2 ? (held[part] ?? "") : part)),
      );
    return template.content;
  };
}
