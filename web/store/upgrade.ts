// Moves what earlier releases kept for Undo, under `erased/`, into the items' histories.
import { keep } from "./history";
import type { Items, Opening } from "./items";
import { contentDigest, isObject, isWork, kindOf } from "./kinds";
import { openingKey } from "./opening";
import type { Store } from "./store";

const ERASED = "erased/";
const ERASED_PAGE = "erased/page/";

/** What finds no room stays where it is, until a later visit. */
export function upgrade(store: Store): void {
  for (const [key, { versions }] of store.entries(ERASED_PAGE)) {
    const snapshots = Array.isArray(versions) ? versions.filter(isObject) : [];
    if (upgradeOpenings(store, key.slice(ERASED_PAGE.length), snapshots)) store.remove(key);
  }
  for (const [key, item] of store.entries(ERASED)) {
    const name = key.slice(ERASED.length);
    if (isWork(name, item) && keep(store, name, item, "replaced")) store.remove(key);
  }
}

/** Each snapshot is all of a page's work before one opening, the latest first. */
function upgradeOpenings(store: Store, page: string, snapshots: Items[]): boolean {
  const items = snapshots.toReversed().flatMap((snapshot) => Object.entries(snapshot));
  if (!items.every(([name, item]) => keep(store, name, item, "opened-over"))) return false;
  const [latest] = snapshots;
  if (!latest) return true;
  const now = store
    .entries()
    .filter(([name, item]) => item.page === page && ["cell", "own"].includes(kindOf(name)));
  const opening: Opening = {};
  for (const name of [...Object.keys(latest), ...now.map(([each]) => each)])
    opening[name] = { before: latest[name], opened: contentDigest(name, store.get(name)) };
  return store.setIfRoom(openingKey(page), { opening });
}
