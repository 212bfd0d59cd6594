import { findAll } from "../shared/dom";

/** On a phone the contents lie over the page, so they must close when one of them is chosen. */
export function closeContentsOnChoice(): void {
  for (const dialog of findAll<HTMLDialogElement>(document, "dialog[id$=sidebar-modal]"))
    dialog.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest("a[href]")) dialog.close();
    });
}
