// The sliders of wrmc.interact. Python chooses their positions, and does all the work.
wrmc.Sliders = class {
  constructor(description, onMove, shown = []) {
    const { element } = wrmc;
    this.description = description;
    this.inputs = [];
    const rows = description.map(({ name, low, high, step, start }) => {
      const input = element("input", { type: "range", name, min: low, max: high, step });
      const value = element("span", { ariaHidden: "true" });
      const read = () => (value.textContent = Number(Number(input.value).toPrecision(10)));
      input.value = start;
      input.onchange = read;
      input.oninput = () => (read(), onMove(this));
      read();
      this.inputs.push(input);
      return element("label", {}, element("span", {}, name), input, value);
    });
    this.result = element("div", { className: "sliders-result" }, ...shown);
    this.box = element("div", { className: "sliders" }, ...rows, this.result);
  }

  get values() {
    return Object.fromEntries(this.inputs.map((input) => [input.name, Number(input.value)]));
  }

  set values(values) {
    for (const input of this.inputs) {
      input.value = values[input.name];
      input.onchange();
    }
  }

  // The old result stands until the new one is whole, so that nothing flickers.
  show(draft) {
    this.result.replaceChildren(...draft.childNodes);
  }
};
