// Photographs, as data: addresses. They are too large for localStorage, so IndexedDB holds them.
// A key is never used for a second picture, so tabs and saved files cannot disagree about one.
import { digestOf } from "../shared/digest";
import { announceSave, store } from "./browser";

const known = new Map<string, string>();
const unsaved = new Set<string>();
let database: Promise<IDBDatabase> | undefined;

export const photoKey = (page: string, address: string) => `${page}/${digestOf(address)}`;

export const hasUnsavedPhotos = () => unsaved.size > 0;

export async function getPhoto(key: string): Promise<string | undefined> {
  if (known.has(key)) return known.get(key);
  return table("readonly")
    .then((photos) => outcome(photos.get(key)))
    .catch(() => undefined);
}

/** Tells whether the picture will outlast a reload. */
export async function setPhoto(key: string, address: string): Promise<boolean> {
  known.set(key, address);
  try {
    const photos = await table("readwrite");
    photos.put(address, key);
    // A full disk shows only when the transaction ends.
    await new Promise((resolve, reject) => {
      photos.transaction.oncomplete = resolve;
      photos.transaction.onabort = reject;
    });
  } catch {
    unsaved.add(key);
  }
  announceSave();
  return !unsaved.has(key);
}

/** Frees the room of a page's photographs to which no item refers any more. */
export async function deleteSparePhotos(page: string): Promise<void> {
  const photos = await table("readwrite");
  const keys = (await outcome(photos.getAllKeys())).map(String);
  if (!store.lasting) return; // the items that refer to them cannot be read
  const stored = JSON.stringify(store.entries());
  for (const key of keys)
    if (key.startsWith(`${page}/`) && !stored.includes(key)) photos.delete(key);
}

async function table(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  database ??= openDatabase();
  return (await database).transaction("photos", mode).objectStore("photos");
}

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open("wrmc", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("photos");
  return outcome(request);
}

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
