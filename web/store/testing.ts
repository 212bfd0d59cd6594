// For tests: a store whose storage can be made to fill up.
import { memoryStorage } from "./memory";
import { Store } from "./store";

export function testStore() {
  const storage = memoryStorage();
  const methods = Object.getPrototypeOf(storage);
  const fillUp = () => {
    methods.setItem = () => {
      throw new Error("full");
    };
  };
  /** Returns the store as the next visit would find it. */
  const reopen = () => new Store(storage, true);
  return { store: reopen(), storage, fillUp, reopen };
}
