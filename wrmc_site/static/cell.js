// One block of code that a reader can run: a cell, an exercise, a test, or a cell of their own.
{
  const { element } = wrmc;
  const inAssignment = Boolean(document.querySelector("[data-assignment]"));
  const VERDICTS = { right: "Your answer, which was right.", wrong: "Your answer, not yet right." };

  wrmc.Cell = class {
    constructor(block) {
      this.block = block;
      this.role = block.dataset.role; // in an assignment: id, given, answer or test
      this.printed = block.querySelector(".cell_input pre");
      this.draft = new wrmc.Draft(block, this.printed.textContent.replace(/\n$/, ""));
      this.text = this.draft.original;
      this.output = block.querySelector("output");
      this.built = { code: [...this.printed.childNodes], output: this.output.cloneNode(true) };
      this.status = block.querySelector(".run-status");
      this.outdated = element("p", { className: "run-outdated", hidden: true });
      this.output.before(this.outdated);
      this.buttons = Object.fromEntries(
        [...block.querySelectorAll(".run-bar button")].map((b) => [b.name, b]),
      );
      this.moved = new Set(); // panels whose sliders have moved since their last result
    }

    start() {
      if (!["given", "test"].includes(this.role)) {
        const label = this.block.dataset.label ?? "Python code";
        const makeEditor = () =>
          wrmc.editor({
            parent: this.block.querySelector(".cell_input"),
            text: this.text,
            label,
            onChange: () => this.edited(),
            onRun: () => this.run(),
          });
        this.standby = wrmc.standby({ printed: this.printed, label, makeEditor });
      }
      const actions = {
        run: () => this.run(),
        check: () => this.run(this.block.dataset.check),
        stop: () => this.halt(),
        reset: () => this.replace(null),
        undo: () => this.replace(this.draft.erased),
        add: () => wrmc.ownCells.add(this.block),
        delete: () => wrmc.ownCells.remove(this.block),
      };
      for (const [name, button] of Object.entries(this.buttons)) button.onclick = actions[name];
      this.buttons.run.title = "Shift+Enter";
      this.setBusy(false);
      this.showBuilt();
      this.follow();
    }

    get editor() {
      return this.standby?.editor;
    }

    // The cell as Python is told of it.
    describe() {
      const { runnable, id } = this.block.dataset;
      const within = this.block.closest("details.solution")?.id ?? "";
      // In an assignment every cell is handed in, and so counts as it will in the grader.
      const kind = inAssignment ? "cell" : within && runnable === "cell" ? "solution" : runnable;
      const source = this.role === "id" ? wrmc.idCode(this.text) : this.text;
      return { id, kind, source, original: this.draft.original, within };
    }

    // Show what is stored. Another tab may have changed it, and a key pressed here would undo that.
    follow() {
      const { item, text, original } = this.draft;
      if (text !== this.text) {
        this.setText(text);
        if (text === original) this.showBuilt();
        else if (this.draft.isOwn) this.status.textContent = "";
        else if (item.original === original) this.status.textContent = "Your edit.";
        else
          this.status.textContent = "Your edit. The book's code has changed since; Reset shows it.";
      }
      if (item?.verdict !== this.block.dataset.verdict && !this.stop) this.showVerdict(item);
      if (this.buttons.undo) this.draft.labelUndo(this.buttons.undo);
    }

    setText(text) {
      this.text = text;
      if (this.editor && this.editor.text !== text) this.editor.text = text;
      if (text === this.draft.original) this.printed.replaceChildren(...this.built.code);
      else this.printed.textContent = text;
    }

    showBuilt() {
      this.halt();
      if (this.shown !== undefined)
        this.output.replaceChildren(...this.built.output.cloneNode(true).childNodes);
      const books = wrmc.cells
        .upTo(this)
        .filter((cell) => cell.original || cell.id === this.block.dataset.id);
      this.shown = { cells: books.map((cell) => ({ ...cell, source: cell.original })) };
      this.panels = [...this.output.querySelectorAll("[data-sliders]")].map((box) => {
        const panel = this.panel(box.dataset.sliders, box.lastChild.childNodes);
        box.replaceWith(panel.box);
        return panel;
      });
      this.status.textContent = "";
    }

    showVerdict(item) {
      delete this.block.dataset.verdict;
      if (!VERDICTS[item?.verdict] || item.original !== this.draft.original) return;
      this.block.dataset.verdict = item.verdict;
      this.output.replaceChildren();
      this.shown = null;
      if (item.feedback) wrmc.show(this.output, "feedback", String(item.feedback));
      if (this.role !== "test") this.status.textContent = VERDICTS[item.verdict];
    }

    edited() {
      if (this.editor.text === this.text) return;
      this.setText(this.editor.text);
      delete this.block.dataset.verdict;
      const kept = this.draft.save({ text: this.text });
      if (!this.stop)
        this.status.textContent = kept ? "Saved." : "Edited. This browser will not keep it.";
      this.draft.labelUndo(this.buttons.undo);
      wrmc.cells.markStale();
    }

    replace(item) {
      this.draft.replace(item);
      delete this.block.dataset.verdict;
      this.showBuilt();
      this.follow();
      // Undo has gone from under the focus.
      if (this.buttons.undo.hidden && item) this.buttons.run.focus();
      wrmc.cells.markStale();
    }

    markStale(cells) {
      const { basis, uses } = (this.block.dataset.verdict && this.draft.item) || {};
      const oldVerdict = basis !== undefined && basis !== wrmc.fingerprint(cells, uses);
      const { shown } = this;
      const oldOutput =
        shown &&
        (shown.ran || this.output.hasChildNodes()) &&
        wrmc.fingerprint(shown.cells, shown.uses) !== wrmc.fingerprint(cells, shown.uses);
      const isStale = Boolean(oldVerdict || oldOutput || shown?.isSuperseded);
      this.block.toggleAttribute("data-stale", isStale);
      this.outdated.hidden = !isStale;
      const cause =
        shown && shown.cells.at(-1).source !== cells.at(-1).source ? "this code" : "code above";
      const change =
        oldVerdict || oldOutput ? `${cause} has changed` : "a cell above gave a new result";
      const remedy = oldVerdict && this.buttons.check ? "Check" : "Run";
      this.outdated.textContent = isStale ? `Out of date: ${change}. ${remedy} it again.` : "";
    }

    run(check = "") {
      if (this.stop) return;
      const earlier = { ...this.shown, words: this.output.textContent };
      const sliders = this.panels.flatMap(({ description, values }) =>
        description.map((slider) => ({ ...slider, value: values[slider.name] })),
      );
      const shown = (this.shown = { cells: wrmc.cells.upTo(this), ran: true });
      const text = this.text;
      let [parent, verdict, feedback, stopped] = [this.output, "", "", false];
      if (this.role === "test") verdict = "right";
      if (check || verdict) delete this.block.dataset.verdict;
      this.output.replaceChildren();
      this.panels = [];
      if (inAssignment && this.role !== "id" && !wrmc.hasId())
        wrmc.show(parent, "note", "You have not typed your id yet, so this is not your own model.");
      wrmc.cells.markStale();

      const hear = (kind, content) => {
        if (kind === "uses") shown.uses = JSON.parse(content);
        else if (kind === "verdict") verdict = content;
        else if (kind === "sliders") parent.append(this.addPanel(content));
        else if (kind === "panel") parent = this.enterPanel(JSON.parse(content));
        else wrmc.show(parent, kind, content);
        if (kind === "stopped") stopped = true;
        if (kind === "feedback") feedback = content;
        if (kind === "error") {
          this.standby?.wake(); // for its line numbers
          // Any exercise above might now supply what was missing.
          [shown.uses, feedback] = [undefined, `Not yet. ${content.split("\n").findLast(Boolean)}`];
          if (verdict) verdict = "wrong";
        }
      };
      this.ask({ run: { cells: shown.cells, check, sliders } }, hear, () => {
        if (this.role === "test" && verdict === "right" && !stopped)
          hear("feedback", "Passed. The grader will add hidden tests.");
        if (verdict && !stopped && text === this.text) {
          const basis = wrmc.fingerprint(shown.cells, shown.uses);
          const words = element("p", {}, ...wrmc.linked(feedback)).textContent;
          this.draft.save({ text, verdict, feedback: words, basis, uses: shown.uses });
          this.block.dataset.verdict = verdict;
        } else if (check || this.role === "test") {
          const { verdict: earlier } = this.draft.item ?? {};
          if (earlier) this.block.dataset.verdict = earlier;
        } else this.status.textContent = VERDICTS[this.block.dataset.verdict] ?? "";
        // The same code has given another result, as it does with random numbers and no seed.
        const isSame =
          earlier.ran && wrmc.fingerprint(earlier.cells) === wrmc.fingerprint(shown.cells);
        const isPlain = !(check || stopped || verdict || sliders.length);
        if (isSame && isPlain && earlier.words !== this.output.textContent)
          wrmc.cells.supersede(this);
        if (!this.output.hasChildNodes()) this.status.textContent ||= "Done, with nothing to show.";
      });
    }

    panel(description, shown) {
      return new wrmc.Sliders(JSON.parse(description), (panel) => this.slide(panel), shown);
    }

    addPanel(description) {
      this.panels.push(this.panel(description));
      return this.panels.at(-1).box;
    }

    // Returns where output goes from now on.
    enterPanel(entered) {
      const panel = this.panels[entered?.number];
      if (panel && !this.moved.has(panel)) panel.values = entered.values;
      return panel?.result ?? this.output;
    }

    // One request at a time. Positions that pass meanwhile are skipped, and the last one wins.
    slide(panel) {
      this.moved.add(panel);
      if (this.stop) return;
      this.moved.delete(panel);
      const request = {
        cells: this.shown.cells,
        panel: this.panels.indexOf(panel),
        values: panel.values,
      };
      const result = element("div");
      const hear = (kind, content) => kind === "panel" || wrmc.show(result, kind, content);
      this.ask({ slide: request }, hear, () => panel.show(result));
    }

    ask(request, hear, finish) {
      this.setBusy(true);
      const listen = (kind, content) => {
        if (kind === "status") return this.status.replaceChildren(...wrmc.linked(content));
        if (kind !== "done") return hear(kind, content);
        this.stop = null;
        this.status.textContent = "";
        finish();
        wrmc.cells.markStale();
        const next = this.panels.find((panel) => this.moved.has(panel));
        if (next) this.slide(next);
        else this.setBusy(false);
      };
      this.stop = wrmc.ask(request, listen, this.block.dataset.id);
    }

    halt() {
      this.moved.clear();
      this.stop?.();
    }

    setBusy(busy) {
      const { stop, run } = this.buttons;
      this.block.setAttribute("aria-busy", busy);
      if (!busy && document.activeElement === stop) run.focus();
      for (const button of Object.values(this.buttons)) button.disabled = button === stop && !busy;
    }
  };
}
