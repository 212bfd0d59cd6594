// The dialog that shows a lecture, a step at a time. It reads and stores none of the reader's work.
import { drawFormulas } from "../reading/formulas";
import { button } from "../shared/controls";
import { element, findAll } from "../shared/dom";
import { FIGURE_WIDTHS, fit } from "../shared/fit";
import type { Step } from "./steps";

export const ADDRESS = "#present/";
const TEXT_WIDTHS = [520, 560, 600, 640, 680, 720, 780, 860, 960, 1100];

export class Stage {
  /** What the pointer last pressed. */
  pressed: EventTarget | null = null;
  private place = 0;
  /** A figure is borrowed and not copied, so that it stays live. A gap keeps its place. */
  private borrowed: { figure: HTMLElement; gap: HTMLElement } | null = null;
  private readonly heading = element("h2", { ariaLive: "polite" });
  private readonly slide = element("div", { className: "lecture-slide" });
  private readonly frame = element("div", { className: "lecture-frame" }, this.slide);
  private readonly counter = element("span");
  private readonly dialog = element("div", {
    className: "lecture bd-content",
    role: "dialog",
    ariaLabel: "Lecture",
    ariaModal: "true",
    tabIndex: -1,
  });

  constructor(
    private readonly steps: Step[],
    onLeave: () => void,
  ) {
    const bar = element(
      "div",
      { className: "lecture-bar" },
      this.counter,
      button("Back", () => this.move(-1)),
      button("Next", () => this.move(1)),
      button("Leave", onLeave),
    );
    // With the article's classes, its style applies here too.
    this.dialog.append(element("div", { className: "bd-article" }, this.heading, this.frame, bar));
    this.dialog.addEventListener("pointerdown", ({ target }) => (this.pressed = target));
    new ResizeObserver(() => this.fitSlide()).observe(this.frame);
  }

  get isOpen(): boolean {
    return this.dialog.isConnected;
  }

  get step(): Step | undefined {
    return this.steps[this.place];
  }

  /** An unknown name gives the first step. */
  open(name: string): void {
    if (!this.isOpen) {
      setPageInert(true);
      document.body.append(this.dialog);
    }
    this.show(this.steps.findIndex((step) => step.name === name));
  }

  close(): void {
    this.returnFigure();
    this.dialog.remove();
    setPageInert(false);
  }

  move(by: number): void {
    this.show(this.place + by);
  }

  private show(place: number): void {
    this.place = Math.max(0, Math.min(this.steps.length - 1, place));
    const { step, slide, dialog } = this;
    if (!step) return;
    this.returnFigure();
    this.heading.replaceChildren(...step.heading());
    slide.replaceChildren(...step.content);
    slide.classList.toggle("with-figure", Boolean(step.figure));
    if (step.figure) this.borrowFigure(step.figure);
    drawFormulas(dialog);
    this.counter.textContent = `${this.place + 1} of ${this.steps.length}`;
    history.replaceState(null, "", `${location.pathname}${ADDRESS}${step.name}`);
    if (!dialog.contains(document.activeElement)) dialog.focus();
    this.fitSlide();
  }

  private borrowFigure(figure: HTMLElement): void {
    const gap = element("div");
    gap.style.height = `${figure.offsetHeight}px`;
    figure.replaceWith(gap);
    this.slide.append(figure);
    this.borrowed = { figure, gap };
  }

  private returnFigure(): void {
    this.borrowed?.gap.replaceWith(this.borrowed.figure);
    this.borrowed = null;
  }

  private fitSlide(): void {
    if (this.isOpen) fit(this.slide, this.frame, this.borrowed ? FIGURE_WIDTHS : TEXT_WIDTHS);
  }
}

function setPageInert(isInert: boolean): void {
  for (const part of findAll(document, "body > *")) part.inert = isInert;
  document.documentElement.classList.toggle("presenting", isInert);
}
