// What every part of a book's page needs of it.
import { element } from "./dom";

/** Such as "02-recycling" or "ps1". Stored items name their page by it. */
export const pageName = (location.pathname.split("/").pop() ?? "").replace(/\.html$/, "");

export function loadScript(address: string | URL): Promise<unknown> {
  const src = String(address);
  return new Promise((onload, reject) => {
    const onerror = () => reject(new Error(`${src.split("/").pop()} could not be loaded.`));
    document.head.append(element("script", { src, onload, onerror }));
  });
}

/** Starts a page's features in order. One that fails must not take the others with it. */
export function startEach(...features: (() => unknown)[]): void {
  for (const start of features) {
    try {
      start();
    } catch (error) {
      reportError(error);
    }
  }
}
