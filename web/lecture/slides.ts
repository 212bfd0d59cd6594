// Cuts copies of a chapter's blocks into slides. The cuts do not depend on the screen, so that a
// step has the same address on every projector.
import { element } from "../shared/dom";
import { grouped } from "./grouping";

const LINE = 62; // characters, in type that reads from the back of a room
const MOST = 13; // lines on a slide

/** Returns the content of each slide. */
export function cut(blocks: Element[]): Element[][] {
  return groupElements(blocks.flatMap(piecesOf), linesOf, MOST);
}

/** Copies a node without what belongs to its place in the page. */
export function copy<N extends Node>(node: N, deep = true): N {
  const clone = node.cloneNode(deep) as N;
  if (!(clone instanceof Element)) return clone;
  for (const link of clone.querySelectorAll(".headerlink")) link.remove();
  for (const part of [clone, ...clone.querySelectorAll("[id], [tabindex], .continues")]) {
    part.removeAttribute("id");
    part.removeAttribute("tabindex");
    part.classList.remove("continues");
  }
  return clone;
}

/** Returns a paragraph for each sentence, of those that end outside a link or an emphasis. */
export function sentencesOf(paragraph: Element): Element[] {
  let sentence = copy(paragraph, false);
  const sentences = [sentence];
  for (const node of paragraph.childNodes) {
    if (!(node instanceof Text)) {
      sentence.append(copy(node));
      continue;
    }
    const stop = stopBefore(node);
    const [rest = "", ...others] = (stop + node.data).split(/(?<=[.?!][”)]?\s)(?=\p{Lu})/u);
    sentence.append(rest.slice(stop.length));
    for (const text of others) {
      sentence = element("p", {}, text);
      sentences.push(sentence);
    }
  }
  return sentences;
}

export function joined(sentences: Element[]): Element {
  return element("p", {}, ...sentences.flatMap((sentence) => [...sentence.childNodes]));
}

// A formula carries its own full stop.
function stopBefore({ previousSibling: before }: Text): string {
  const isFormula = before instanceof Element && before.matches(".unbroken");
  return (isFormula && before.lastChild?.textContent?.slice(-1)) || "";
}

/** Returns copies of a block: one, or several if it is too long for a slide. */
function piecesOf(block: Element): Element[] {
  if (linesOf(block) <= MOST || block.matches("div.math, tr")) return [copy(block)];
  if (block.matches("p")) {
    const linesOfSentence = (sentence: Element) => lettersOf(sentence) / LINE;
    return groupElements(sentencesOf(block), linesOfSentence, MOST - 1).map(joined);
  }
  const head = block instanceof HTMLTableElement ? block.tHead : null;
  let nextNumber = block instanceof HTMLOListElement ? block.start : 1;
  return cut([...block.children].filter((child) => child !== head)).map((group, place) => {
    const shell = copy(block, false);
    shell.append(...(head ? [copy(head)] : []), ...group);
    if (place && block.matches("li")) shell.classList.add("continued");
    if (shell instanceof HTMLOListElement) {
      shell.start = group[0]?.matches(".continued") ? nextNumber - 1 : nextNumber;
      nextNumber += group.filter((item) => !item.matches(".continued")).length;
    }
    return shell;
  });
}

function groupElements(elements: Element[], measure: (part: Element) => number, most: number) {
  const parts = elements.map((part) => ({
    part,
    lines: measure(part),
    goesOn: part.matches("div.math") || /^\p{Ll}/u.test(part.textContent),
    isTableRow: part.matches("tr"),
  }));
  return grouped(parts, most).map((group) => group.map(({ part }) => part));
}

function linesOf(block: Element): number {
  if (block.matches("div.math")) return 0.8 + sizeOf(block, "height") / 2.8;
  if (block.matches("p, li:not(:has(p))")) return 0.4 + Math.ceil(lettersOf(block) / LINE);
  if (block instanceof HTMLTableRowElement) {
    const longestCell = Math.max(...[...block.cells].map(lettersOf));
    return 0.5 + Math.ceil((lettersOf(block) + longestCell) / LINE);
  }
  return [...block.children].reduce((sum, child) => sum + linesOf(child), 0);
}

function lettersOf(node: Node): number {
  if (node instanceof Text) return node.length;
  if (node.nodeName === "NOSCRIPT") return 0;
  if (node instanceof Element && node.matches(".math")) return sizeOf(node, "width");
  return [...node.childNodes].reduce((sum, child) => sum + lettersOf(child), 0);
}

/** In the unit ex, which is about the width of a letter. */
function sizeOf(formula: Element, side: "width" | "height"): number {
  return parseFloat(formula.querySelector("svg")?.getAttribute(side) ?? "5");
}
