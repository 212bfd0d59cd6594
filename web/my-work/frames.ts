// Reaches the store of each of the book's pages.
// From a folder, Firefox gives each page a store of its own. Each is then reached by opening its page
// in a hidden frame, where entries/first.ts stops the loading and starts entries/store-frame.ts.
import { element } from "../shared/dom";
import { store } from "../store/browser";
import { getPhoto, setPhoto } from "../store/photos";
import { pageStore, type PageStore } from "./page-store";

const PATIENCE = 20_000; // milliseconds

export const ownStore = pageStore(store, { getPhoto, setPhoto });

/** Given each page's address by its name, returns the stores of those that do not share ours. */
export async function separateStores(
  addresses: Record<string, string>,
): Promise<Map<string, PageStore>> {
  const [first] = Object.values(addresses);
  if (location.protocol !== "file:" || !store.lasting || !first) return new Map();
  if (store.entries().some(([, { page = "" }]) => Object.hasOwn(addresses, page))) return new Map();
  if (await isShared(first)) return new Map();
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

// If the store is shared, a frame sees a mark that this page leaves. The mark is left before the
// frame is made, since Chromium takes a while to tell an open frame of a change.
async function isShared(address: string): Promise<boolean> {
  const mark = `probe/${Math.random()}`;
  store.set(mark, {});
  try {
    // A frame stops its own loading, which must not count as this page's.
    if (document.readyState !== "complete")
      await new Promise((loaded) => addEventListener("load", () => setTimeout(loaded)));
    return mark in (await (await storeAt(address)).items());
  } finally {
    store.remove(mark);
  }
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
    merge: (items) => call("merge", items),
    revise: (name, content) => call("revise", name, content),
    choose: (name, rival, isRivalChosen) => call("choose", name, rival, isRivalChosen),
    setPhoto: (key, address) => call("setPhoto", key, address),
  };
}
