// The sliders of one call of wrmc.interact. Python chooses their positions, and does all the work.
import type { SliderPosition, SliderRange, SliderValues } from "../python/messages";
import { element } from "../shared/dom";

export class SliderPanel {
  readonly box: HTMLElement;
  /** Where the function's output goes. */
  readonly result: HTMLElement;
  private readonly sliders: ReturnType<typeof makeSlider>[];

  constructor(ranges: SliderRange[], onMove: (panel: SliderPanel) => void, output: Node[]) {
    this.sliders = ranges.map((range) => makeSlider(range, () => onMove(this)));
    this.result = element("div", { className: "sliders-result" }, ...output);
    const rows = this.sliders.map(({ row }) => row);
    this.box = element("div", { className: "sliders" }, ...rows, this.result);
  }

  get positions(): SliderPosition[] {
    return this.sliders.map(({ range, input }) => ({ ...range, value: Number(input.value) }));
  }

  get values(): SliderValues {
    return Object.fromEntries(this.positions.map(({ name, value }) => [name, value]));
  }

  set values(values: SliderValues) {
    for (const { range, moveTo } of this.sliders) moveTo(values[range.name] ?? range.start);
  }
}

function makeSlider(range: SliderRange, onMove: () => void) {
  const { name, low, high, step, start } = range;
  const limits = { min: String(low), max: String(high), step: String(step) };
  const input = element("input", { type: "range", name, ...limits });
  const readout = element("span", { ariaHidden: "true" });

  function showValue() {
    // So that 0.1 + 0.2 reads 0.3.
    readout.textContent = String(Number(Number(input.value).toPrecision(10)));
  }
  function moveTo(value: number) {
    input.value = String(value);
    showValue();
  }

  input.oninput = () => {
    showValue();
    onMove();
  };
  moveTo(start);
  const row = element("label", {}, element("span", {}, name), input, readout);
  return { range, input, row, moveTo };
}
