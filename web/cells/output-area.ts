// What stands under a cell: the build's output or a Run's, with its panels of sliders.
import { show } from "../python/display";
import type { Kind, SliderPosition, SliderValues } from "../python/messages";
import { dataOf, find, findAll } from "../shared/dom";
import { SliderPanel } from "./sliders";

export class OutputArea {
  panels: SliderPanel[] = [];
  /** The panels whose sliders have moved since their last result. */
  readonly moved = new Set<SliderPanel>();
  private readonly built: Node;
  private isAsBuilt = true;
  /** Where the next piece of output goes: here, or into a panel. */
  private target: HTMLElement;

  constructor(
    readonly element: HTMLElement,
    private readonly onMove: () => void,
  ) {
    this.built = element.cloneNode(true);
    this.target = element;
  }

  get isEmpty(): boolean {
    return !this.element.hasChildNodes();
  }

  get sliderPositions(): SliderPosition[] {
    return this.panels.flatMap((panel) => panel.positions);
  }

  showBuilt(): void {
    // The first time, the page holds it already, and replacing it would only slow the opening.
    if (!this.isAsBuilt) this.element.replaceChildren(...this.built.cloneNode(true).childNodes);
    this.isAsBuilt = false;
    this.panels = [];
    for (const still of findAll(this.element, "[data-sliders]")) {
      const output = [...find(still, ".sliders-result").childNodes];
      still.replaceWith(this.addPanel(dataOf(still, "sliders"), output));
    }
  }

  clear(): void {
    this.element.replaceChildren();
    this.panels = [];
    this.target = this.element;
  }

  add(kind: Kind, text: string): void {
    if (kind === "sliders") this.target.append(this.addPanel(text));
    else if (kind === "panel") this.enterPanel(JSON.parse(text));
    else if (kind !== "basis" && kind !== "verdict") show(this.target, kind, text);
  }

  /** Returns a panel that needs a new result. The positions that it has passed are skipped. */
  takeMovedPanel(): SliderPanel | undefined {
    const panel = this.panels.find((each) => this.moved.has(each));
    if (panel) this.moved.delete(panel);
    return panel;
  }

  private addPanel(ranges: string, output: Node[] = []): HTMLElement {
    const onMove = (panel: SliderPanel) => {
      this.moved.add(panel);
      this.onMove();
    };
    const panel = new SliderPanel(JSON.parse(ranges), onMove, output);
    this.panels.push(panel);
    return panel.box;
  }

  /** Python sends null when it leaves a panel. */
  private enterPanel(entered: { number: number; values: SliderValues } | null): void {
    const panel = entered && this.panels[entered.number];
    if (panel && !this.moved.has(panel)) panel.values = entered.values;
    this.target = panel?.result ?? this.element;
  }
}
