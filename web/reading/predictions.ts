// A prediction's choices become buttons, and choosing opens the explanation under the figure.
import { button } from "../shared/controls";
import { comesAfter, dataOf, element, find, findAll } from "../shared/dom";
import { pageName as page } from "../shared/page";
import { onChangeElsewhere, store } from "../store/browser";
import { plainWords, type Item } from "../store/items";
import { revise } from "../store/revise";
import { judgeChoice } from "./choice";

export function startPredictions(): void {
  findAll<HTMLDetailsElement>(document, "details.explanation").forEach(startPrediction);
}

export function predictionOf(explanation: HTMLElement): HTMLElement {
  return find(document, `#${CSS.escape(dataOf(explanation, "for"))}`);
}

function startPrediction(explanation: HTMLDetailsElement): void {
  const box = predictionOf(explanation);
  const key = `prediction/${box.id.replace("predict-", "")}`;
  const status = element("span", { role: "status" });
  const skipOrClear = button("Skip", () => choose(chosen ? null : { choice: null }));
  const stored = () => (store.get(key)?.deleted ? null : store.get(key));
  let chosen = stored();

  const choices = findAll(box, ":scope > ol > li").map((item) => {
    const content = item.querySelector("p") ?? item;
    const words = plainWords(content.textContent);
    const control = button("", () => chosen?.choice || choose({ choice: words }));
    control.append(...content.childNodes);
    item.replaceChildren(control);
    return { words, control };
  });

  const veiled = box.matches(".veil")
    ? findAll(document, ".book-figure").find((figure) => comesAfter(figure, box))
    : undefined;
  let isLinked = false;

  // A link to the figure lifts its veil too, and so does opening its explanation.
  function updateVeil() {
    if (!veiled) return;
    isLinked ||= location.hash === `#${veiled.id}`;
    veiled.classList.toggle("veiled", !(chosen || isLinked || explanation.open));
  }

  function choose(next: Item | null) {
    revise(store, key, { page, ...(next ?? { choice: null, deleted: true }) });
    chosen = next;
    show();
  }

  function show() {
    const offered = choices.map(({ words }) => words);
    const { number, heading } = judgeChoice(chosen, offered, Number(explanation.dataset.answer));
    for (const [place, { control }] of choices.entries()) {
      control.ariaPressed = String(place + 1 === number);
      control.ariaDisabled = String(Boolean(chosen?.choice));
    }
    explanation.open = Boolean(chosen);
    find(explanation, "summary").textContent = heading;
    updateVeil();
    skipOrClear.textContent = chosen ? "Clear" : "Skip";
    status.textContent = chosen ? "Now try the figure. The explanation is open below it." : "";
  }

  box.append(element("div", { className: "predict-bar" }, skipOrClear, status));
  show();
  onChangeElsewhere(() => {
    if (stored()?.version === chosen?.version) return;
    chosen = stored();
    show();
  });
  addEventListener("hashchange", updateVeil);
  explanation.addEventListener("toggle", updateVeil);
  addEventListener("beforeprint", () => (explanation.open = true));
  addEventListener("afterprint", () => (explanation.open = Boolean(chosen)));
}
