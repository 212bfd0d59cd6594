// What the workbench shows: its results, a fault, or a question about what was meant.
import { picture } from "../python/display";
import { watchScrolling } from "../reading/scrolling";
import { announceInput, button } from "../shared/controls";
import { element, type Child } from "../shared/dom";
import type { Controls } from "./form";
import { TEXTS, type Numbers, type TextField } from "./link";

interface Fault {
  field: TextField;
  /** Where the fault is in the field's text, in whole characters. */
  start: number;
  end: number;
  message: string;
}

interface Question {
  field: TextField;
  readings: string[];
}

interface Results {
  verdict: string;
  warnings: string[];
  rows: string[][];
  read: string[][];
  moves: string[][];
  /** As SVG. */
  pictures: string[];
  worst: { words: string; f?: string };
  numbers: Numbers;
}

/** What `examine` returns, in wrmc_site/worker/workbench.py. */
export type Answer = { fault: Fault } | { question: Question } | Results;

export function showAnswer(controls: Controls, answer: Answer): void {
  controls.form.querySelector(".workbench-fault")?.remove();
  for (const name of TEXTS) controls[name].removeAttribute("aria-invalid");
  controls.output.replaceChildren();
  if ("fault" in answer) pointOut(controls[answer.fault.field], answer.fault);
  else if ("question" in answer) ask(controls[answer.question.field], answer.question);
  else showResults(controls, answer);
}

function showResults({ output, f }: Controls, results: Results): void {
  const { verdict, warnings, rows, read, moves, pictures, worst } = results;
  const states = read.map((_, state) => String(state));
  const byState = (all: string[][]) => all.map((row, state) => [String(state), ...row]);
  output.append(
    element("strong", {}, verdict),
    ...warnings.map((text) => element("p", {}, `Warning: ${text}`)),
    table("Exact asymptotic variances", ["Estimator", "Variance", "Of the plain"], rows),
    table("What was read", ["State", "π", "f", ...states.map((y) => `Q to ${y}`)], byState(read)),
    worstCase(worst, f),
    element("div", { className: "workbench-row" }, ...pictures.map(picture)),
    table("The moves, P", ["From", ...states], byState(moves)),
  );
  watchScrolling(output);
}

function table(caption: string, header: string[], rows: string[][]): HTMLElement {
  const headerRow = element("tr", {}, ...header.map((text) => element("th", {}, text)));
  const bodyRows = rows.map((row) =>
    element("tr", {}, ...row.map((text, column) => element(column ? "td" : "th", {}, text))),
  );
  const whole = element(
    "table",
    { className: "table" },
    element("caption", {}, caption),
    element("thead", {}, headerRow),
    element("tbody", {}, ...bodyRows),
  );
  return element("div", { className: "pst-scrollable-table-container", tabIndex: 0 }, whole);
}

function worstCase({ words, f }: Results["worst"], field: HTMLTextAreaElement): HTMLElement {
  const question = element("b", {}, "Can it ever hurt here? ");
  const box = element("p", { className: "workbench-worst" }, question, words);
  if (f) box.append(element("samp", {}, f), typingButton("Use the worst f", field, f));
  return box;
}

function pointOut(field: HTMLTextAreaElement, { start, end, message }: Fault): void {
  const characters = Array.from(field.value);
  const part = (from: number, to?: number) => characters.slice(from, to).join("");
  const note = noteBelow(field, message);
  if (part(start, end)) {
    const before = part(0, start).replace(/.*\n/s, "");
    const after = part(end).replace(/\n.*/s, "");
    note.append(element("samp", {}, before, element("mark", {}, part(start, end)), after));
  }
  field.ariaInvalid = "true";
}

function ask(field: HTMLTextAreaElement, { readings }: Question): void {
  const words = "These numbers can be read in more than one way. Which do you mean?";
  const buttons = readings.map((text) => typingButton(text, field, text));
  noteBelow(field, words, element("br"), ...buttons);
}

function noteBelow(field: HTMLElement, ...content: Child[]): HTMLElement {
  const id = "workbench-fault";
  const note = element("p", { className: id, id, role: "alert" }, ...content);
  field.closest("label")?.after(note);
  field.setAttribute("aria-describedby", id);
  return note;
}

/** Returns a button that puts a text into a field, as if the reader had typed it. */
function typingButton(label: string, field: HTMLTextAreaElement, text: string): HTMLElement {
  return button(label, () => {
    field.value = text;
    announceInput(field);
    field.focus();
  });
}
