// All of a reader's work, in however many stores it lies: gathering it, and restoring a file into it.
import { isText, photoKeysOf, type Item, type Items } from "../store/items";
import { decide, type Tally } from "./merge";
import type { PageStore } from "./page-stores";
import { isWork, type Work } from "./work-file";

export interface Stores {
  all(): Promise<PageStore[]>;
  /** The store in which an item belongs. */
  of(name: string, item: Item): Promise<PageStore>;
}

export interface Clash {
  name: string;
  mine: Item;
  theirs: Item;
}

export class AllWork {
  constructor(private readonly stores: Stores) {}

  async items(): Promise<Items> {
    const byStore = await Promise.all((await this.stores.all()).map((store) => store.items()));
    const entries = byStore.flatMap((items) => Object.entries(items));
    return Object.fromEntries(entries.filter(([name, item]) => isWork(name, item)));
  }

  async withPhotos(): Promise<Work> {
    const work: Work = { items: await this.items(), photos: {} };
    for (const [name, item] of Object.entries(work.items)) {
      const store = await this.stores.of(name, item);
      for (const key of photoKeysOf(item)) work.photos[key] = await store.getPhoto(key);
    }
    return work;
  }

  /** Stores what can be stored without asking, and returns the clashes that are left. */
  async restore({ items, photos }: Work): Promise<{ tally: Tally; clashes: Clash[] }> {
    const present = await this.items();
    const clashes: Clash[] = [];
    let restored = 0;
    let refused = 0;
    for (const [name, theirs] of Object.entries(items)) {
      const mine = present[name];
      const decision = decide(name, mine, theirs);
      if (decision === "take" || decision === "replace") {
        const replaced = decision === "replace" ? mine : undefined;
        if (await this.put(name, theirs, photos, replaced)) restored++;
        else refused++;
      } else if (mine && decision === "ask") clashes.push({ name, mine, theirs });
      else if (mine && decision === "same" && !(await this.putPhotos(name, mine, photos)))
        refused++;
    }
    const keys = Object.values(items).flatMap(photoKeysOf);
    const missingPhotos = keys.filter((key) => !photos[key]).length;
    const counts = { items: Object.keys(items).length, asked: clashes.length };
    return { tally: { ...counts, restored, refused, missingPhotos }, clashes };
  }

  /** Settles a clash for the file, against what is stored by now. Tells whether it was kept. */
  async takeTheirs({ name, theirs }: Clash, photos: Work["photos"]): Promise<boolean> {
    const mine = (await this.items())[name];
    return this.put(name, { ...theirs, at: Date.now() }, photos, mine);
  }

  /** Tells whether all of it was kept. A cell's own Undo brings back the text that it `replaced`. */
  async put(name: string, item: Item, photos: Work["photos"] = {}, replaced?: Item) {
    const store = await this.stores.of(name, item);
    if (isText(replaced) && !(await store.setItem(`erased/${name}`, replaced))) return false;
    const isKept = await store.setItem(name, item);
    return (await this.putPhotos(name, item, photos)) && isKept;
  }

  private async putPhotos(name: string, item: Item, photos: Work["photos"]): Promise<boolean> {
    const store = await this.stores.of(name, item);
    const saving = photoKeysOf(item).flatMap((key) =>
      photos[key] ? [store.setPhoto(key, photos[key])] : [],
    );
    return (await Promise.all(saving)).every(Boolean);
  }
}
