// The preview of a written answer. Its text may come from any file, so it can load and run nothing.
import type MarkdownIt from "markdown-it";
import { element, textNodesIn } from "../shared/dom";
import { MARK, takeOutPieces } from "./answer-text";

// The build downloads it, and the page loads it before this script.
declare const markdownit: typeof MarkdownIt;

/** `picture` gives the node for a picture's address. */
export function preview(text: string, picture: (address: string) => Node): DocumentFragment {
  const { plain, pieces } = takeOutPieces(text);
  const nodes = pieces.map((x) => ("tex" in x ? formula(x.tex, x.display) : picture(x.address)));
  const innerHTML = markdownit({ html: false }).disable("image").render(plain);
  const { content } = element("template", { innerHTML });
  for (const node of textNodesIn(content)) {
    // Every second part is the number of a piece.
    const parts = node.data.split(MARK);
    node.replaceWith(...parts.map((x, place) => (place % 2 ? (nodes[Number(x)] ?? "") : x)));
  }
  return content;
}

function formula(tex: string, display: boolean): HTMLElement {
  const drawn = typeset(tex, display);
  if (!drawn) return element("code", {}, tex);
  const fault = drawn.querySelector("[data-mjx-error]")?.getAttribute("data-mjx-error");
  if (fault) return element("code", { className: "tex-error" }, `${tex} ← ${fault}`);
  // TeX can make links, and styles that load a file.
  for (const part of drawn.querySelectorAll("*")) {
    if (part.localName !== "use")
      for (const name of ["href", "xlink:href", "src"]) part.removeAttribute(name);
    if (/url\(|\\/i.test(part.getAttribute("style") ?? "")) part.removeAttribute("style");
  }
  return drawn;
}

function typeset(tex: string, display: boolean): HTMLElement | undefined {
  if (!window.MathJax?.tex2svg) return undefined;
  try {
    window.MathJax.texReset();
    return window.MathJax.tex2svg(tex, { display });
  } catch {
    return undefined;
  }
}
