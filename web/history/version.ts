// One version of an item, as History and a question show it.
import { element, type Child } from "../shared/dom";
import { photoKeysOf, type Item } from "../store/items";
import { gistOf, isBlank, kindOf } from "../store/kinds";

export type GetPhoto = (key: string) => Promise<string | undefined>;

/** The lines that the `other` version lacks are marked. */
export function versionBox(
  heading: string,
  name: string,
  item: Item | null,
  buttons: Child[],
  { getPhoto, other }: { getPhoto?: GetPhoto; other?: Item | null } = {},
): HTMLElement {
  const when = item?.at ? `, ${new Date(item.at).toLocaleString()}` : "";
  const content =
    item && !isBlank(name, item)
      ? element("pre", { tabIndex: 0 }, ...marked(gistOf(name, item), other && gistOf(name, other)))
      : element("p", {}, element("em", {}, BLANK[kindOf(name)] ?? "Nothing"));
  const photos = element("div");
  for (const key of item ? photoKeysOf(item) : [])
    void getPhoto?.(key).then(
      (src) => src && photos.append(element("img", { src, alt: "Your photograph" })),
    );
  const bar = element("div", { className: "run-bar" }, ...buttons);
  return element("div", { className: "version" }, heading + when, content, photos, bar);
}

function marked(text: string, other: string | null | undefined): Child[] {
  if (!other) return [text];
  const shared = new Set(other.split("\n"));
  return text
    .split(/(\n)/)
    .map((line) => (shared.has(line) || !line.trim() ? line : element("mark", {}, line)));
}

const BLANK: Record<string, string> = {
  cell: "As the book has it, with nothing of yours",
  own: "Deleted",
  prediction: "Cleared",
};

/** Such as “x = 1”, to tell one cell from another. */
export function openingWords({ text = "" }: Item): string {
  const [line = ""] = text.trim().split("\n");
  return line ? ` (“${line.length > 30 ? `${line.slice(0, 30)}…` : line}”)` : "";
}
