import { findAll } from "../shared/dom";
import { pageName as page } from "../shared/page";
import { onChangeElsewhere, store } from "../store/browser";
import { revise } from "../store/revise";

/** An exercise that has no check can be ticked by hand. */
export function startTicks(): void {
  for (const box of findAll<HTMLInputElement>(document, "input[data-tick]")) {
    const key = `tick/${box.dataset.tick}`;
    const follow = () => (box.checked = store.get(key)?.done === true);
    box.onchange = () => revise(store, key, { page, done: box.checked });
    box.disabled = false;
    onChangeElsewhere(follow);
    follow();
  }
}
