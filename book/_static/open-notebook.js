// "Open a notebook": puts a file's answers in place of the page's, which Undo brings back.
{
  const { element, page, photos, store } = wrmc;
  const MAX_BYTES = 100 * 2 ** 20;
  const EARLIER = `erased/page/${page}`;
  const panel = document.querySelector(".open-notebook");
  const [chooser, undo, status] = panel.querySelectorAll("input, button, .run-status");

  function current() {
    const names = [
      ...store.names(`cell/${page}/`),
      ...wrmc.ownCells.stored().map(({ id }) => `own/${id}`),
    ];
    return Object.fromEntries(names.map((name) => [name, store.get(name)]));
  }

  function replaceWith(items) {
    const before = current();
    if (Object.keys(before).length) store.set(EARLIER, { page, items: before });
    else store.remove(EARLIER);
    for (const name of Object.keys(before)) if (!(name in items)) store.remove(name);
    for (const [name, item] of Object.entries(items)) store.set(name, { ...item, at: Date.now() });
    wrmc.cells.follow();
    undo.hidden = !store.get(EARLIER);
  }

  async function read(file) {
    if (file.size > MAX_BYTES) return { fault: "it is over 100 MB" };
    const address = await wrmc.addressOf(file).catch(() => null);
    if (address === null) return { fault: "it could not be read" };
    const open = { released: wrmc.notebook, file: address.split(";base64,")[1] ?? "" };
    let result = { fault: "it is damaged" };
    return new Promise((resolve) =>
      wrmc.ask({ open }, (kind, text) => {
        if (kind === "status") status.replaceChildren(...wrmc.linked(text));
        else if (kind === "opened") result = JSON.parse(text);
        else if (kind === "error") result = { fault: `of an error. ${text}` };
        else if (kind === "done") resolve(result);
      }),
    );
  }

  async function take({ answers, added }) {
    const [items, pictures] = [{}, []];
    const stored = (content) => {
      const keys = Object.entries(content.pictures).map(([name, address]) => {
        pictures.push([`${page}/${wrmc.randomId()}`, address]);
        return [name, pictures.at(-1)[0]];
      });
      return { ...content, page, pictures: Object.fromEntries(keys) };
    };
    for (const [id, content] of Object.entries(answers)) {
      const { draft } = wrmc.cells.all.get(document.getElementById(`cell-${id}`));
      items[draft.key] = { ...stored(content), original: draft.original };
    }
    added.forEach(
      (content, order) => (items[`own/${wrmc.randomId()}`] = { ...stored(content), order }),
    );
    const saving = pictures.map(([key, address]) => photos.set(key, address));
    replaceWith(items);
    await Promise.all(saving);
  }

  chooser.onchange = async () => {
    const [file] = chooser.files;
    if (!file) return;
    panel.setAttribute("aria-busy", true);
    const opened = await read(file);
    chooser.value = "";
    if (opened.fault) {
      const words = `${file.name} was not opened, because ${opened.fault.replace(/\.$/, "")}. Nothing here has changed.`;
      status.replaceChildren(element("span", { className: "refusal", role: "alert" }, words));
    } else {
      await take(opened);
      status.textContent = `Opened ${file.name}. None of its code has been run.`;
    }
    panel.setAttribute("aria-busy", false);
  };

  undo.onclick = () => {
    replaceWith(store.get(EARLIER).items);
    status.textContent = "Your earlier work is back. Press again to change back.";
  };
  undo.hidden = !store.get(EARLIER);
  chooser.disabled = undo.disabled = false;
  photos.sweep().catch(() => {}); // unsaved.js speaks when a picture cannot be kept
}
