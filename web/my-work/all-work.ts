// All of a reader's work, in however many stores it lies: gathering it, and restoring a file into it.
import { HISTORY } from "../store/history";
import { photoKeysOf, type Item, type Items } from "../store/items";
import { isWork } from "../store/kinds";
import type { Fates } from "../store/merge";
import type { PageStore } from "./page-store";
import type { Work } from "./work-file";

export interface Stores {
  all(): Promise<PageStore[]>;
  /** The store in which an item belongs. */
  of(name: string, item: Item): Promise<PageStore>;
}

export class AllWork {
  constructor(private readonly stores: Stores) {}

  /** The work, and its histories. */
  async items(): Promise<Items> {
    const byStore = await Promise.all((await this.stores.all()).map((store) => store.items()));
    const entries = byStore.flatMap((items) => Object.entries(items));
    return Object.fromEntries(
      entries.filter(([name, item]) => name.startsWith(HISTORY) || isWork(name, item)),
    );
  }

  async forFile(): Promise<Work> {
    const work: Work = { items: {}, photos: {} };
    for (const [name, item] of Object.entries(await this.items())) {
      if (name.startsWith(HISTORY)) continue;
      work.items[name] = item;
      const store = await this.stores.of(name, item);
      for (const key of photoKeysOf(item)) work.photos[key] = await store.getPhoto(key);
    }
    return work;
  }

  /** Returns what became of each item, and how many photographs are neither in the file nor here. */
  async restore({ items, photos }: Work): Promise<{ fates: Fates; missingPhotos: number }> {
    const byStore = new Map<PageStore, Items>();
    const withoutRoom: Fates = {};
    let missingPhotos = 0;
    for (const [name, item] of Object.entries(items)) {
      const store = await this.stores.of(name, item);
      byStore.set(store, { ...byStore.get(store), [name]: item });
      for (const key of photoKeysOf(item)) {
        const photo = photos[key];
        if (photo && !(await store.setPhoto(key, photo))) withoutRoom[name] = "refused";
        else if (!photo && !(await store.getPhoto(key))) missingPhotos++;
      }
    }
    const fates: Fates = {};
    for (const [store, its] of byStore) {
      const whole = Object.entries(its).filter(([name]) => !withoutRoom[name]);
      Object.assign(fates, await store.merge(Object.fromEntries(whole)));
    }
    return { fates: { ...fates, ...withoutRoom }, missingPhotos };
  }
}
