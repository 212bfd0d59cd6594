// What the workbench shows: its results, a fault, or a question about what was meant.
{
  const { element } = wrmc;

  function pointOut(fields, { field, start, end, message }) {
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

  function ask(fields, { field, readings }, choose) {
    const words = "These numbers can be read in more than one way. Which do you mean?";
    const buttons = readings.map((text) => action(text, () => choose(field, text)));
    const note = element(
      "p",
      { className: "workbench-fault", id: "workbench-fault", role: "alert" },
      words,
      element("br"),
      ...buttons,
    );
    fields[field].parentElement.after(note);
    fields[field].setAttribute("aria-describedby", note.id);
  }

  // It must not send the form.
  const action = (text, onclick) => Object.assign(wrmc.button(text, onclick), { type: "button" });

  function worstCase({ words, f }, choose) {
    const box = element(
      "p",
      { className: "workbench-worst" },
      element("b", {}, "Can it ever hurt here? "),
      words,
    );
    if (f)
      box.append(
        element("samp", {}, f),
        action("Use the worst f", () => choose("f", f)),
      );
    return box;
  }

  // `choose(field, text)` puts a text into the form.
  wrmc.showChain = (form, result, choose) => {
    const { fault, question, verdict, rows, read, moves, pictures, warnings, worst } = result;
    const output = form.querySelector("output");
    form.querySelector(".workbench-fault")?.remove();
    for (const field of form.querySelectorAll("textarea")) field.removeAttribute("aria-invalid");
    output.replaceChildren();
    if (fault) return pointOut(form.elements, fault);
    if (question) return ask(form.elements, question, choose);
    const byState = (all) => all.map((row, x) => [x, ...row]);
    output.append(
      element("strong", {}, verdict),
      ...warnings.map((text) => element("p", {}, `Warning: ${text}`)),
      table("Exact asymptotic variances", ["Estimator", "Variance", "Of the plain"], rows),
      table(
        "What was read",
        ["State", "π", "f", ...read.map((_, y) => `Q to ${y}`)],
        byState(read),
      ),
      worstCase(worst, choose),
      element("div", { className: "workbench-row" }, ...pictures.map(wrmc.picture)),
      table("The moves, P", ["From", ...moves.keys()], byState(moves)),
    );
    wrmc.watchScrolling(output);
  };
}
