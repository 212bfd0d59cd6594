// Reaches the store of each of the book's pages.
// From a folder, Firefox gives each page a store of its own. Each is then reached by opening its page
// in a hidden frame, where entries/first.ts stops the loading and starts entries/store-frame.ts.
import { element } from "../shared/dom";
import { store } from "../store/browser";
import type { Item, Items } from "../store/items";
import { getPhoto, setPhoto } from "../store/photos";

const PATIENCE = 20_000; // milliseconds

export interface PageStore {
  items(): Promise<Items>;
  getPhoto(key: string): Promise<string | undefined>;
  /** Both tell whether the browser kept it. */
  setItem(name: string, item: Item): Promise<boolean>;
  setPhoto(key: string, address: string): Promise<boolean>;
}

export const ownStore: PageStore = {
  items: async () => Object.fromEntries(store.entries()),
  setItem: async (name, item) => store.set(name, item),
  getPhoto,
  setPhoto,
};

/** Given each page's address by its name, returns the stores of those that do not share ours. */
export async function separateStores(
  addresses: Record<string, string>,
): Promise<Map<string, PageStore>> {
  const [first] = Object.values(addresses);
  if (location.protocol !== "file:" || !store.lasting || !first) return new Map();
  // A frame stops its own loading, which must not count as this page's.
  if (document.readyState !== "complete")
    await new Promise((loaded) => addEventListener("load", () => setTimeout(loaded)));
  if (await isShared(await storeAt(first))) return new Map();
  const reaching = Object.entries(addresses).map(
    async ([page, address]) => [page, await storeAt(address)] as const,
  );
  return new Map(await Promise.all(reaching));
}

/** Runs in the frame. */
export function serveStoreToParent(): void {
  addEventListener("message", async ({ source, data, ports: [port] }) => {
    if (source !== parent) return;
    const action: keyof PageStore = data.action;
    port?.postMessage(await Reflect.apply(ownStore[action], ownStore, data.details));
  });
  parent.postMessage("ready", "*");
}

// If the store is shared, the frame sees a mark that this page leaves.
async function isShared(other: PageStore): Promise<boolean> {
  const mark = `probe/${Math.random()}`;
  store.set(mark, {});
  const isSeen = mark in (await other.items());
  store.remove(mark);
  return isSeen;
}

function storeAt(address: string): Promise<PageStore> {
  const frame = element("iframe", { src: `${address}?store`, hidden: true });
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${address} did not answer.`)), PATIENCE);
    addEventListener("message", ({ source, data }) => {
      const framed = frame.contentWindow;
      if (framed && source === framed && data === "ready") resolve(storeIn(framed));
    });
    document.body.append(frame);
  });
}

function storeIn(frame: Window): PageStore {
  function call<Answer>(action: keyof PageStore, ...details: unknown[]): Promise<Answer> {
    return new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => resolve(data);
      frame.postMessage({ action, details }, "*", [port2]);
    });
  }
  return {
    items: () => call("items"),
    getPhoto: (key) => call("getPhoto", key),
    setItem: (name, item) => call("setItem", name, item),
    setPhoto: (key, address) => call("setPhoto", key, address),
  };
}
