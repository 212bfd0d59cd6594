// This page's store, and news of its changes.
import { PREFIX, Store } from "./store";

const saves = new EventTarget();

export function announceSave(): void {
  saves.dispatchEvent(new Event("save"));
}

// Where the browser refuses storage, entries/first.ts has put a stand-in in its place.
export const store = new Store(localStorage, localStorage instanceof Storage, announceSave);

/** Calls back whenever this page has stored something, or has tried to. */
export function onSave(listener: () => unknown): void {
  saves.addEventListener("save", listener);
}

/** Calls back when another tab may have changed something, or Back has revived this page. */
export function onChangeElsewhere(listener: () => unknown): void {
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && listener());
  addEventListener("pageshow", ({ persisted }) => persisted && listener());
}
