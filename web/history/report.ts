// Says what a merge has changed, item by item.
import { button } from "../shared/controls";
import { element, type Child } from "../shared/dom";
import type { Item, Items } from "../store/items";
import { kindOf } from "../store/kinds";
import type { Fate, Fates } from "../store/merge";
import { sayIfRefused } from "../store/warning";
import { versionBox } from "./version";

const HEADINGS: [Fate, string][] = [
  ["refused", "Not brought in, because this browser's storage is full or refused. Keep the file."],
  ["rival", "Different here and in the file. Nothing is replaced until you choose."],
  ["replaced", "Replaced by the file's newer version. History keeps the one that was here."],
  ["removed", "Reset or deleted, as in the file. History keeps what was here."],
  ["moved", "Moved, as in the file."],
  ["added", "Brought in from the file."],
  ["older", "Kept as it is, because this browser has newer work than the file."],
];
const LONG_LIST = 8;

interface Page {
  linkTo(name: string, item: Item): Child;
  /** Puts the file's version in the place of a newer one. Tells whether there was room. */
  take(name: string, item: Item): Promise<boolean>;
}

export function reportOn(fates: Fates, items: Items, page: Page): HTMLElement[] {
  return HEADINGS.flatMap(([fate, heading]) => {
    const rows = Object.entries(items)
      .filter(([name]) => fates[name] === fate && kindOf(name) !== "download")
      .map(([name, item]) => {
        const row = element("li", {}, page.linkTo(name, item));
        if (fate === "older") row.append(" ", offerOfOlder(name, item, page));
        return row;
      });
    if (!rows.length) return [];
    const summary = element("summary", {}, `${heading} (${rows.length})`);
    const open = fate !== "added" || rows.length <= LONG_LIST;
    return element(
      "details",
      { className: "merge-report", open },
      summary,
      element("ul", {}, ...rows),
    );
  });
}

function offerOfOlder(name: string, item: Item, page: Page): HTMLElement {
  const show = button("Show the older one", () => {
    show.replaceWith(box);
    take.focus();
  });
  const take = button("Go back to this", async () => {
    if (!sayIfRefused(await page.take(name, item))) return;
    box.replaceWith("now has the file's older version. History keeps the newer.");
  });
  const box = versionBox("In the file", name, item, [take]);
  return show;
}
