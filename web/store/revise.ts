// A change that the reader makes on purpose. It is a new version, and History keeps what it replaces.
import { firstOfNewLine, succeeding } from "./ancestry";
import { forget, keep, keepAnyway, setWork } from "./history";
import type { Item, Reason } from "./items";
import type { Store } from "./store";

/** `seen` are other versions that the reader had before them. Tells whether it will outlast a reload. */
export function revise(
  store: Store,
  name: string,
  content: Item,
  reason: Reason = "replaced",
  seen: Item[] = [],
): boolean {
  const current = store.get(name);
  const ancestry = succeeding(name, firstOfNewLine(), [current, ...seen]);
  const isCurrentKept = keep(store, name, current, reason);
  const isKept = setWork(store, name, { ...content, ...ancestry, at: Date.now() });
  // Storing a shorter text may have made room.
  if (!isCurrentKept) keepAnyway(store, name, current, reason);
  return isKept;
}

/** Answers the question between the current version and a rival. */
export function choose(store: Store, name: string, rival: Item, isRivalChosen: boolean): boolean {
  const current = store.get(name);
  forget(store, name, rival, "undecided");
  if (isRivalChosen || !current) return revise(store, name, rival, "replaced", [rival]);
  keepAnyway(store, name, rival, "declined");
  const ancestry = succeeding(name, firstOfNewLine(), [current, rival]);
  return setWork(store, name, { ...current, ...ancestry });
}

/** What stands for an added cell once it is deleted. */
export function deletionOf({ page, after, order, type }: Item): Item {
  return { page, after, order, type, text: "", deleted: true };
}
