// A change that the reader makes on purpose. It is a new version, and History keeps what it replaces.
// Each function tells whether the change was made. With no room for both versions, it is not.
import { firstOfNewLine, succeeding } from "./ancestry";
import { allOrNothing, forget, keepAnyway, setWork } from "./history";
import type { Item, Reason } from "./items";
import { hasWriting } from "./kinds";
import type { Store } from "./store";

export const NO_ROOM =
  "Nothing was changed, because this browser's storage is full. Save your work, and make room with History's Forget.";

export function revise(
  store: Store,
  name: string,
  content: Item,
  reason: Reason = "replaced",
): boolean {
  const current = store.get(name);
  const next = { ...content, ...succeeding(name, firstOfNewLine(), [current]), at: Date.now() };
  // With no writing to lose, it may last for the visit, as what is typed does. A banner says so.
  if (!hasWriting(name, current)) {
    setWork(store, name, next);
    return true;
  }
  return allOrNothing(store, name, () => {
    keepAnyway(store, name, current, reason);
    setWork(store, name, next);
  });
}

/** Answers the question between the current version and a rival. */
export function choose(store: Store, name: string, rival: Item, isRivalChosen: boolean): boolean {
  return allOrNothing(store, name, () => {
    const current = store.get(name);
    const ancestry = succeeding(name, firstOfNewLine(), [current, rival]);
    forget(store, name, rival, "undecided");
    if (isRivalChosen || !current) {
      keepAnyway(store, name, current, "replaced");
      setWork(store, name, { ...rival, ...ancestry, at: Date.now() });
    } else {
      keepAnyway(store, name, rival, "declined");
      setWork(store, name, { ...current, ...ancestry });
    }
  });
}

/** What stands for an added cell once it is deleted. */
export function deletionOf({ page, after, order, type }: Item): Item {
  return { page, after, order, type, text: "", deleted: true };
}
