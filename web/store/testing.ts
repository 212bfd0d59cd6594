// For tests: a store whose storage can be made to fill up.
import { memoryStorage } from "./memory";
import { Store } from "./store";

export function testStore() {
  const storage = memoryStorage();
  const methods = Object.getPrototypeOf(storage);
  /** From now on it takes nothing that would bring it over so many letters. */
  const fillUp = (room = 0) => {
    const { setItem } = methods;
    methods.setItem = (key: string, value: string) => {
      const isNoLonger = room > 0 && value.length <= (storage.getItem(key)?.length ?? 0);
      const all = Object.values({ ...storage, [key]: value }).join("");
      if (all.length > room && !isNoLonger) throw new Error("full");
      setItem(key, value);
    };
  };
  /** Returns the store as the next visit would find it. */
  const reopen = () => new Store(storage, true);
  return { store: reopen(), storage, fillUp, reopen };
}
