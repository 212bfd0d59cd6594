// Files on the reader's computer.
import { element } from "./dom";

export const MEGABYTE = 2 ** 20;

/** Puts a text among the reader's downloads, and returns an address that gives it again. */
export function saveFile(name: string, text: string): string {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  return href;
}

export function dataAddressOf(file: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}
