// The workbench: when to ask Python, which reads the numbers and does all the mathematics.
import { HistoryPanel } from "../history/panel";
import { python } from "../python/browser";
import { button } from "../shared/controls";
import { element, find } from "../shared/dom";
import { store } from "../store/browser";
import { Draft } from "../store/draft";
import type { Item, WorkbenchFields } from "../store/items";
import { sayIfRefused } from "../store/warning";
import { chainIn, controlsOf, fill, updateLabels } from "./form";
import { linkTo, readLink } from "./link";
import { showAnswer, type Answer } from "./results";

const TYPING_PAUSE = 400; // milliseconds
const SHARED_KEY = "wrmc/shared";

export function startWorkbench(): void {
  const controls = controlsOf(find(document, "form.workbench"));
  const { form, model, rule, status, output } = controls;
  const staleNotice = element("p", { className: "run-outdated", hidden: true });
  staleNotice.textContent = "Out of date: the chain above has changed.";
  output.before(staleNotice);

  const draft = new Draft(store, "workbench", "workbench", "");
  const toggle = button("History", () => earlier.openOrClose());
  const earlier = new HistoryPanel(toggle, () => [{ name: draft.key, restore }]);
  status.before(toggle);

  let stop: (() => void) | null = null; // while Python is at work
  let isLive = false; // from Run until Stop, the results follow every change
  let mustRunAgain = false; // the form has changed since Python was asked
  let timer: number | undefined;
  let link = "";

  function showStale(isStale: boolean) {
    output.toggleAttribute("data-stale", isStale);
    staleNotice.hidden = !isStale;
  }

  function showBusy(isBusy: boolean) {
    form.ariaBusy = String(isBusy);
    if (!isBusy && document.activeElement === controls.stop) controls.run.focus();
    controls.stop.disabled = !isBusy;
  }

  function run() {
    clearTimeout(timer);
    isLive = true;
    mustRunAgain = Boolean(stop);
    if (mustRunAgain) return;
    const chain = chainIn(controls);
    showBusy(true);
    stop = python.ask({ chain }, (kind, text) => {
      if (kind === "status") status.textContent = text;
      else if (kind === "done") finish();
      else if (kind !== "chain") output.replaceChildren(text);
      else if (!mustRunAgain) show(JSON.parse(text), chain);
    });
  }

  function finish() {
    stop = null;
    if (mustRunAgain) return run();
    showBusy(false);
    status.textContent = "";
  }

  function show(answer: Answer, asked: WorkbenchFields) {
    showStale(false);
    showAnswer(controls, answer);
    if (!("numbers" in answer)) return;
    link = linkTo(answer.numbers, asked);
    history.replaceState(null, "", link);
    controls.share.disabled = false;
  }

  /** Tells whether the link held a chain. */
  function followLink(hash: string): boolean {
    const values = readLink(hash, controls);
    if (values === "damaged")
      status.textContent = "This link is damaged, or holds more than numbers, so it was not used.";
    if (values === "damaged" || values === "none") return false;
    showStale(output.hasChildNodes());
    fill(controls, values);
    model.value = "";
    keepSharedLink(hash);
    status.textContent = "This chain came from the link. Press Run.";
    return true;
  }

  form.oninput = ({ target }) => {
    const isTyping = target instanceof HTMLTextAreaElement;
    const { pi, q: Q, f } = model.selectedOptions[0]?.dataset ?? {};
    if (target === model) fill(controls, { pi, Q, f });
    else if (target === rule) fill(controls, { alpha: rule.value });
    else if (isTyping) model.value = "";
    updateLabels(controls);
    // Two tabs may hold two chains. The later is stored, and History has the other.
    draft.follow();
    draft.edit(chainIn(controls));
    noteChange(isTyping);
  };

  function restore(item: Item) {
    if (!sayIfRefused(draft.restore(item))) return;
    fill(controls, store.get(draft.key) ?? {});
    model.value = "";
    noteChange(false);
  }

  function noteChange(isTyping: boolean) {
    earlier.update();
    // The address no longer describes the form.
    history.replaceState(null, "", location.pathname);
    controls.share.disabled = true;
    keepSharedLink("");
    showStale(output.hasChildNodes());
    if (!isLive) return;
    showBusy(true);
    mustRunAgain = Boolean(stop);
    clearTimeout(timer);
    timer = window.setTimeout(run, isTyping ? TYPING_PAUSE : 0);
  }

  form.addEventListener("focusout", ({ target }) => {
    if (target instanceof HTMLTextAreaElement) draft.pause();
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    run();
  };
  controls.stop.onclick = () => {
    clearTimeout(timer);
    mustRunAgain = isLive = false;
    if (stop) stop();
    else finish();
  };
  controls.share.onclick = async () => {
    try {
      await navigator.clipboard.writeText(new URL(link, location.href).href);
      status.textContent = "Copied.";
    } catch {
      status.textContent = "The link is in the address bar.";
    }
  };
  addEventListener("hashchange", () => {
    if (followLink(location.hash) && isLive) run();
  });

  const saved = store.get("workbench");
  if (typeof saved?.pi === "string") {
    fill(controls, saved);
    model.value = "";
  }
  if (!followLink(location.hash) && isReturnVisit()) followLink(sharedLink());
  updateLabels(controls);
  earlier.update();
  controls.run.disabled = false;
}

// A shared chain must outlast a reload after the address has changed, as by a click on the contents.
// The tab keeps it, since the store holds the reader's own chain.
function keepSharedLink(hash: string): void {
  try {
    sessionStorage.setItem(SHARED_KEY, hash);
  } catch {
    // It then lasts only while it is in the address.
  }
}

function sharedLink(): string {
  try {
    return sessionStorage.getItem(SHARED_KEY) ?? "";
  } catch {
    return "";
  }
}

function isReturnVisit(): boolean {
  const [visit] = performance.getEntriesByType("navigation");
  return !(visit instanceof PerformanceNavigationTiming && visit.type === "navigate");
}
