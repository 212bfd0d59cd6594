// Shows two versions of which neither came from the other, and asks which to go on with.
import { button } from "../shared/controls";
import { element, type Child } from "../shared/dom";
import type { Entry, Item } from "../store/items";
import { versionBox, type GetPhoto } from "./version";

export interface Question {
  name: string;
  title: Child;
  current: Item | null;
  rival: Entry;
  getPhoto: GetPhoto;
  answer(isRivalChosen: boolean): unknown;
}

export function questionBox({ name, title, current, rival, getPhoto, answer }: Question) {
  const isFromFile = rival.reason === "from-file";
  const keep = button("Keep this", () => answer(false));
  const take = button(isFromFile ? "Use the file's" : "Use this", () => answer(true));
  const [here, there] = isFromFile
    ? ["In this browser", "In the file"]
    : ["On the page now", "Typed in another tab at the same time"];
  return element(
    "fieldset",
    { className: "two-versions" },
    element("legend", {}, title, ": which of two versions do you want?"),
    versionBox(here, name, current, [keep], { getPhoto, other: rival.item }),
    versionBox(there, name, rival.item, [take], { getPhoto, other: current }),
  );
}
