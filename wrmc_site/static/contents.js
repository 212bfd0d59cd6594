// On a phone the contents lie over the page, so they must close when one of them is chosen.
for (const dialog of document.querySelectorAll("dialog[id$=sidebar-modal]"))
  dialog.addEventListener("click", ({ target }) => target.closest("a[href]") && dialog.close());
