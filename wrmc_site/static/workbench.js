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
  const outdated = element(
    "p",
    { className: "run-outdated", hidden: true },
    "Out of date: the chain above has changed.",
  );
  output.before(outdated);
  let stop, again, timer, started, link;

  const current = () => ({
    ...Object.fromEntries(TEXTS.map((name) => [name, fields[name].value])),
    ...Object.fromEntries(SLIDERS.map((name) => [name, fields[name].valueAsNumber])),
  });

  function fill(values) {
    setStale(output.hasChildNodes());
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

  // A shared chain must outlast a reload after the address has changed, as by a click on the
  // contents. The tab keeps it, since the store holds the reader's own chain.
  function remember(hash) {
    try {
      if (hash !== undefined) sessionStorage.setItem("wrmc/shared", hash);
      return sessionStorage.getItem("wrmc/shared");
    } catch {
      return null;
    }
  }

  // In a link, commas part the numbers and semicolons the rows. Anything else is refused.
  function followLink(hash = location.hash) {
    const given = Object.fromEntries(
      hash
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
    remember(hash);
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

  function show(result, asked) {
    setStale(false);
    const choose = (name, text) => {
      fields[name].value = text;
      fields[name].dispatchEvent(new Event("input", { bubbles: true }));
      fields[name].focus();
    };
    wrmc.showChain(form, result, choose);
    if (result.numbers) setLink(result.numbers, asked);
  }

  function setStale(stale) {
    output.toggleAttribute("data-stale", stale);
    outdated.hidden = !stale;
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
    remember("");
    setStale(output.hasChildNodes());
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
  const isReturn = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  if (!followLink() && isReturn) followLink(remember() ?? "");
  label();
  fields.run.disabled = false;
}
