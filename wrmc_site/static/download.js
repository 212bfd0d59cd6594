// From a folder, a browser shows a notebook as text. It does save one that a script hands it.
wrmc.saveFile = (name, text) => {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  wrmc.element("a", { href, download: name }).click();
  return href;
};

for (const link of document.querySelectorAll(
  ':is(.btn-download-source-button, a[download])[href$=".ipynb"]',
)) {
  link.onclick = async (event) => {
    event.preventDefault();
    try {
      await wrmc.load(`${link.href}.js`);
    } catch {
      return location.assign(link.href);
    }
    const isChapter = link.matches(".btn-download-source-button");
    const text = isChapter ? await wrmc.withWork(wrmc.notebook) : wrmc.notebook;
    wrmc.saveFile(link.pathname.split("/").pop(), text);
  };
}

// On a web server, pip can fetch the wheel itself.
for (const name of document.querySelectorAll("[data-wheel]"))
  if (location.protocol !== "file:")
    name.textContent = `wrmc[figures] @ ${new URL(name.dataset.wheel, location)}`;
