// Links to notebooks, and to the package's wheel.
import { dataOf, findAll, required } from "../shared/dom";
import { saveFile } from "../shared/files";
import { loadScript } from "../shared/page";

const OWN_NOTEBOOK = ".btn-download-source-button";

/** `addWork` writes the reader's work into this page's own notebook. */
export function startDownloads(addWork?: (notebook: string) => Promise<string>): void {
  const links = `:is(${OWN_NOTEBOOK}, a[download])[href$=".ipynb"]`;
  for (const link of findAll<HTMLAnchorElement>(document, links)) {
    // From a folder, a browser shows a notebook as text. It does save one that a script hands it.
    link.onclick = async (event) => {
      event.preventDefault();
      try {
        await loadScript(`${link.href}.js`);
      } catch {
        return location.assign(link.href);
      }
      const blank = required(wrmc.notebook, "its notebook");
      const text = addWork && link.matches(OWN_NOTEBOOK) ? await addWork(blank) : blank;
      saveFile(link.pathname.replace(/.*\//, ""), text);
    };
  }

  // On a web server, pip can fetch the wheel itself.
  if (location.protocol === "file:") return;
  for (const name of findAll(document, "[data-wheel]"))
    name.textContent = `wrmc[figures] @ ${new URL(dataOf(name, "wheel"), location.href)}`;
}
