// Makes a chapter's lecture from the chapter: a list of steps, each with a name for its address.
import { predictionOf } from "../reading/predictions";
import { comesAfter, dataOf, element, find, findAll, type Child } from "../shared/dom";
import { copy, cut, joined, sentencesOf } from "./slides";

export interface Step {
  name: string;
  /** Where it comes from in the page. */
  source: Element;
  heading(): Child[];
  content: Element[];
  /** The page's own figure, which the step borrows. */
  figure?: HTMLElement | null;
}

const KEY_PARTS = `.proof:has(> .admonition-title):not(.remark, .example),
  div.math[id^=equation-eq-], .predict, .book-figure, details.explanation`;
const SUMMARY_PARTS = ":scope > :is(p, ul, ol, .math, .pst-scrollable-table-container)";

export function lectureOf(article: HTMLElement): Step[] {
  const summary = article.querySelector("section[id^=summary]");
  const steps = openingSteps(find(article, "h1"));
  let asked: HTMLElement | undefined; // the prediction that is not yet explained
  for (const part of findAll(article, KEY_PARTS)) {
    if ((summary && comesAfter(part, summary)) || isDetail(part)) continue;
    if (part.matches(".predict")) {
      asked = part;
      steps.push(predictionStep(part));
    } else if (part.matches(".explanation")) {
      asked = undefined;
      steps.push(...explanationSteps(part));
    } else if (part.matches(".book-figure")) steps.push(figureStep(part, asked));
    else if (part.matches(".math")) steps.push(...formulaSteps(part));
    else steps.push(...stepsOf(part.id, part, titleIn(part, ".admonition-title"), bodyOf(part)));
  }
  if (summary)
    steps.push(
      ...stepsOf("summary", summary, titleIn(summary, "h2"), findAll(summary, SUMMARY_PARTS)),
    );
  return steps;
}

function isDetail(part: Element): boolean {
  const isInProof = part.matches(".math") && part.closest("section#the-proof");
  return Boolean(isInProof || part.parentElement?.closest(".proof, .predict, .exercise, details"));
}

function stepsOf(name: string, source: Element, heading: Step["heading"], blocks: Element[]) {
  return cut(blocks).map((content, part): Step => ({
    name: part ? `${name}.${part + 1}` : name,
    source,
    heading: () => [...heading(), part ? " (continued)" : ""],
    content,
  }));
}

function openingSteps(title: HTMLElement): Step[] {
  const paragraphs = [];
  let next = title.nextElementSibling;
  while (next?.matches("p") && !next.textContent.startsWith("You need")) {
    paragraphs.push(next);
    next = next.nextElementSibling;
  }
  return stepsOf("opening", title, () => wordsOf(title), paragraphs);
}

// A formula comes with the words that lead to it, and with the rest of its sentence.
function formulaSteps(equation: HTMLElement): Step[] {
  const sentencesIn = (block: Element | null) => (block?.matches("p") ? sentencesOf(block) : []);
  const lead = sentencesIn(equation.previousElementSibling).slice(-5);
  const [next] = sentencesIn(equation.nextElementSibling);
  const blocks: Element[] = lead.length ? [joined(lead), equation] : [equation];
  if (next && /^(\p{Ll}|Here |We call ).*[.?!]\s*$/su.test(next.textContent)) blocks.push(next);
  const heading = titleIn(equation.closest("section") ?? document.body, "h1, h2, h3");
  return stepsOf(equation.id, equation, heading, blocks);
}

function predictionStep(box: HTMLElement): Step {
  const choices = element("ol", { className: "lecture-choices" }, ...choicesOf(box));
  const content = [...questionOf(box), choices];
  return { name: box.id, source: box, heading: () => ["Predict"], content };
}

function figureStep(box: HTMLElement, asked: HTMLElement | undefined): Step {
  const caption = findAll(box, "figcaption > :is(a, span)");
  return {
    name: box.id,
    source: box,
    heading: () => caption.map((part) => `${part.textContent}\u2003`),
    content: asked ? questionOf(asked) : [],
    figure: box.querySelector<HTMLElement>(".wrmc-live"),
  };
}

function explanationSteps(box: HTMLElement): Step[] {
  const prediction = predictionOf(box);
  const right = choicesOf(prediction)[Number(dataOf(box, "answer")) - 1];
  const heading = () => ["Answer: ", ...(right ? wordsOf(right) : [])];
  return stepsOf(prediction.id.replace("predict", "explain"), box, heading, bodyOf(box));
}

// These are copies, so that the lecturer's own stored choices are left alone.
function choicesOf(prediction: HTMLElement): HTMLElement[] {
  const buttons = findAll(prediction, ":scope > ol > li > button");
  return buttons.map((button) => element("li", {}, ...wordsOf(button)));
}

function questionOf(prediction: HTMLElement): Element[] {
  const withoutChoices = bodyOf(prediction).slice(0, -1);
  return withoutChoices.map((block) => copy(block));
}

function bodyOf(box: Element): Element[] {
  const children = [...box.children];
  return children.filter((child) => !child.matches(".admonition-title, summary, .predict-bar"));
}

const wordsOf = (part: Element) => [...copy(part).childNodes];
const titleIn = (box: Element, selector: string) => () => wordsOf(find(box, selector));
