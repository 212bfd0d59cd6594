// Lists, at the foot of the page, the edits whose cells have left it.
import { button } from "../shared/controls";
import { element, find } from "../shared/dom";
import { store } from "../store/browser";
import type { Orphan } from "../store/orphans";
import { revise } from "../store/revise";
import { sayIfRefused } from "../store/warning";

export function listOrphans(orphans: Orphan[], follow: () => void): void {
  const earlier = document.querySelector<HTMLDetailsElement>(".stray-edits");
  earlier?.remove();
  if (!orphans.length) return;
  const summary = element("summary", {}, "Your edits to cells that have left this page");
  const list = element("details", { className: "stray-edits", open: earlier?.open }, summary);
  for (const [name, { text, page, original = "" }] of orphans) {
    const forget = button("Forget this edit", () => {
      sayIfRefused(revise(store, name, { page, text: original, original }, "deleted"));
      follow();
    });
    list.append(element("div", {}, element("pre", {}, text), forget));
  }
  find(document, "article.bd-article").append(list);
}
