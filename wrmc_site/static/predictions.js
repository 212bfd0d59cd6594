// A prediction's choices become buttons, and choosing opens the explanation under the figure.
for (const explanation of document.querySelectorAll("details.explanation")) {
  const { element, store } = wrmc;
  const box = document.getElementById(explanation.dataset.for);
  const key = `prediction/${box.id.replace("predict-", "")}`;
  const summary = explanation.querySelector("summary");
  const status = element("span", { role: "status" });
  const other = wrmc.button("Skip", () => choose(chosen ? null : { choice: null }));
  let chosen, veiled;
  if (box.matches(".veil")) {
    const isBelow = (figure) =>
      box.compareDocumentPosition(figure) & Node.DOCUMENT_POSITION_FOLLOWING;
    veiled = [...document.querySelectorAll(".book-figure")].find(isBelow);
  }
  let isLinked = false;

  // A choice is stored by its words, which outlast a change of order.
  const choices = [...box.querySelectorAll(":scope > ol > li")].map((item) => {
    const words = item.querySelector("p") ?? item;
    const text = wrmc.plainWords(words.textContent);
    const button = wrmc.button("", () => chosen?.choice || choose({ choice: text }));
    button.append(...words.childNodes);
    item.replaceChildren(button);
    return { text, button };
  });

  function choose(next) {
    if (next) store.set(key, { ...next, page: wrmc.page, at: Date.now() });
    else store.remove(key);
    show(next);
  }

  // A link to the figure shows it, and so does opening its explanation.
  function veil() {
    isLinked ||= location.hash === `#${veiled?.id}`;
    veiled?.classList.toggle("veiled", !(chosen || isLinked || explanation.open));
  }
  addEventListener("hashchange", veil);
  explanation.addEventListener("toggle", veil);

  function show(next) {
    chosen = next;
    const number =
      1 + choices.findIndex(({ text }) => text === wrmc.plainWords(chosen?.choice ?? ""));
    choices.forEach(({ button }, place) => {
      button.setAttribute("aria-pressed", place + 1 === number);
      button.setAttribute("aria-disabled", Boolean(chosen?.choice));
    });
    explanation.open = Boolean(chosen);
    veil();
    other.textContent = chosen ? "Clear" : "Skip";
    status.textContent = chosen ? "Now try the figure. The explanation is open below it." : "";
    const verdict = number === Number(explanation.dataset.answer) ? "rightly" : "but read on";
    if (number) summary.textContent = `Explanation: you chose ${number}, ${verdict}`;
    else if (chosen?.choice)
      summary.textContent = `Explanation: you chose “${wrmc.plainWords(chosen.choice)}”`;
    else summary.textContent = chosen ? "Explanation" : "Explanation (make your prediction first)";
  }

  box.append(element("div", { className: "predict-bar" }, other, status));
  show(store.get(key));
  addEventListener("beforeprint", () => (explanation.open = true));
  addEventListener("afterprint", () => (explanation.open = Boolean(chosen)));
}
