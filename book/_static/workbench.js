// The workbench's form. Python reads the numbers and does the mathematics.
{
  const { element, store } = wrmc;
  const form = document.querySelector("form.workbench");
  const fields = form.elements;
  const [output, status] = ["output", ".run-status"].map((selector) =>
    form.querySelector(selector),
  );
  const [TEXTS, SLIDERS] = [
    ["pi", "Q", "f"],
    ["alpha", "m"],
  ];
  const RULES = { 1: "Boltzmann", 2: "Metropolis" };
  let stop, again, timer, started, link;

  const current = () => ({
    ...Object.fromEntries(TEXTS.map((name) => [name, fields[name].value])),
    ...Object.fromEntries(SLIDERS.map((name) => [name, fields[name].valueAsNumber])),
  });

  function fill(values) {
    for (const name of [...TEXTS, ...SLIDERS])
      if (name in values) fields[name].value = values[name];
    label();
  }

  function label() {
    for (const name of SLIDERS)
      form.querySelector(`[data-shows=${name}]`).textContent = fields[name].value;
    fields.rule.value = RULES[fields.alpha.value] ? fields.alpha.value : "";
    fields.Q.rows = Math.min(9, Math.max(3, fields.Q.value.split("\n").length));
  }

  // In a link, commas part the numbers and semicolons the rows. Anything else is refused.
  function followLink() {
    const given = Object.fromEntries(
      location.hash
        .slice(1)
        .split("&")
        .map((part) => part.split("=")),
    );
    if (!TEXTS.some((name) => name in given)) return false;
    const names = [...TEXTS, ...SLIDERS];
    const inRange = (name) =>
      +given[name] >= +fields[name].min && +given[name] <= +fields[name].max;
    if (
      !names.every((name) => /^[-+.,;/e\d]{1,5000}$/.test(given[name] ?? "")) ||
      !SLIDERS.every(inRange)
    ) {
      status.textContent = "This link is damaged, or holds more than numbers, so it was not used.";
      return false;
    }
    fill(
      Object.fromEntries(
        names.map((name) => [name, given[name].replaceAll(",", " ").replaceAll(";", "\n")]),
      ),
    );
    fields.model.value = "";
    status.textContent = "This chain came from the link. Press Run.";
    return true;
  }

  function setLink(numbers, asked) {
    const texts = TEXTS.map(
      (name) => `${name}=${numbers[name].map((row) => row.join(",")).join(";")}`,
    );
    link = `#${[...texts, ...SLIDERS.map((name) => `${name}=${asked[name]}`)].join("&")}`;
    history.replaceState(null, "", link);
    fields.share.disabled = false;
  }

  function pointOut({ field, start, end, message }) {
    const letters = [...fields[field].value]; // Python counts whole characters.
    const [before, bad, after] = [[0, start], [start, end], [end]].map((span) =>
      letters.slice(...span).join(""),
    );
    const note = element(
      "p",
      { className: "workbench-fault", id: "workbench-fault", role: "alert" },
      message,
    );
    if (bad)
      note.append(
        element(
          "samp",
          {},
          before.split("\n").pop(),
          element("mark", {}, bad),
          after.split("\n")[0],
        ),
      );
    fields[field].parentElement.after(note);
    fields[field].setAttribute("aria-invalid", "true");
    fields[field].setAttribute("aria-describedby", note.id);
  }

  function table(caption, header, rows) {
    const row = (cells, heads) =>
      element("tr", {}, ...cells.map((text, i) => element(heads || !i ? "th" : "td", {}, text)));
    const parts = [element("caption", {}, caption), element("thead", {}, row(header, true))];
    const whole = element(
      "table",
      { className: "table" },
      ...parts,
      element("tbody", {}, ...rows.map((cells) => row(cells))),
    );
    return element("div", { className: "pst-scrollable-table-container", tabIndex: 0 }, whole);
  }

  function show({ fault, verdict, rows, moves, pictures, warnings, numbers }, asked) {
    form.querySelector(".workbench-fault")?.remove();
    for (const name of TEXTS) fields[name].removeAttribute("aria-invalid");
    output.replaceChildren();
    if (fault) return pointOut(fault);
    output.append(
      element("strong", {}, verdict),
      ...warnings.map((text) => element("p", {}, `Warning: ${text}`)),
      table("Exact asymptotic variances", ["Estimator", "Variance", "Of the plain"], rows),
      element("div", { className: "workbench-row" }, ...pictures.map(wrmc.picture)),
      table(
        "The moves, P",
        ["From", ...moves.keys()],
        moves.map((row, x) => [x, ...row]),
      ),
    );
    setLink(numbers, asked);
  }

  function setBusy(busy) {
    form.setAttribute("aria-busy", busy);
    if (!busy && document.activeElement === fields.stop) fields.run.focus();
    fields.stop.disabled = !busy;
  }

  function run() {
    clearTimeout(timer);
    started = true;
    again = Boolean(stop);
    if (again) return;
    const chain = current();
    setBusy(true);
    stop = wrmc.ask({ chain }, (kind, text) => {
      if (kind === "status") status.textContent = text;
      else if (kind === "done") finish();
      else if (kind !== "chain") output.replaceChildren(text);
      else if (!again) show(JSON.parse(text), chain);
    });
  }

  function finish() {
    stop = null;
    if (again) return run();
    setBusy(false);
    status.textContent = "";
  }

  form.oninput = ({ target }) => {
    const { pi, q, f } = fields.model.selectedOptions[0].dataset;
    if (target === fields.model) fill({ pi, Q: q, f });
    else if (target === fields.rule) fill({ alpha: target.value });
    else if (TEXTS.includes(target.name)) fields.model.value = "";
    label();
    store.set("workbench", { ...current(), at: Date.now() });
    history.replaceState(null, "", location.pathname); // It no longer describes the form.
    fields.share.disabled = true;
    if (!started) return;
    setBusy(true);
    again = Boolean(stop);
    clearTimeout(timer);
    timer = setTimeout(run, TEXTS.includes(target.name) ? 400 : 0);
  };
  form.onsubmit = (event) => (event.preventDefault(), run());
  fields.stop.onclick = () => {
    clearTimeout(timer);
    again = started = false;
    (stop ?? finish)();
  };
  fields.share.onclick = async () => {
    try {
      await navigator.clipboard.writeText(new URL(link, location));
      status.textContent = "Copied.";
    } catch {
      status.textContent = "The link is in the address bar.";
    }
  };
  addEventListener("hashchange", () => followLink() && started && run());

  const saved = store.get("workbench");
  if (typeof saved?.pi === "string") {
    fill(saved);
    fields.model.value = "";
  }
  followLink();
  label();
  fields.run.disabled = false;
}
