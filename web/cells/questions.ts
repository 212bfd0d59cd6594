// Asks, above each block that has two versions, which the reader wants.
import { questionBox } from "../history/question";
import { findAll } from "../shared/dom";
import { store } from "../store/browser";
import { namesWithHistory, rivalsOf } from "../store/history";
import { getPhoto } from "../store/photos";
import { choose } from "../store/revise";
import { sayIfRefused } from "../store/warning";

export interface Places {
  /** The block at which an item is asked about, if it belongs to this page. */
  placeOf(name: string): HTMLElement | undefined;
  titleOf(name: string): string;
  follow(): void;
}

export function showQuestions(places: Places): void {
  const unclaimed = new Map(findAll(document, ".two-versions").map((x) => [x.dataset.about, x]));
  for (const name of namesWithHistory(store)) {
    const place = places.placeOf(name);
    const rival = place && rivalsOf(store, name)[0];
    if (!place || !rival) continue;
    const current = store.get(name);
    const about = JSON.stringify([name, current?.version, rival.item.version]);
    if (unclaimed.delete(about)) continue;
    const answer = (isRivalChosen: boolean) => {
      sayIfRefused(choose(store, name, rival.item, isRivalChosen));
      places.follow();
      places.placeOf(name)?.querySelector<HTMLElement>("[name=add]")?.focus();
    };
    const box = questionBox({
      name,
      title: places.titleOf(name),
      current,
      rival,
      getPhoto,
      answer,
    });
    box.id = questionId(name);
    box.dataset.about = about;
    place.before(box);
  }
  for (const box of unclaimed.values()) box.remove();
}

export const questionId = (name: string) => `versions-of-${name.split("/").at(-1)}`;
