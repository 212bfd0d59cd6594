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

  const earlier = () => store.get(EARLIER)?.versions ?? [];
  const gist = (items) =>
    JSON.stringify(
      Object.values(items)
        .flatMap(({ text, original }) => (text === original ? [] : [text]))
        .sort(),
    );

  // `versions` is what Undo will go through, in order. No work is dropped unless it is there twice.
  function replaceWith(items, versions) {
    const seen = new Set([gist(items), gist({})]);
    const kept = versions.filter((each) => !seen.has(gist(each)) && seen.add(gist(each)));
    store.set(EARLIER, { page, versions: kept });
    for (const name of Object.keys(current())) if (!(name in items)) store.remove(name);
    for (const [name, item] of Object.entries(items)) store.set(name, { ...item, at: Date.now() });
    wrmc.cells.follow();
    undo.hidden = !kept.length;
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
    replaceWith(items, [current(), ...earlier()]);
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
      if (!undo.hidden) status.append(" It has replaced what was here.");
    }
    panel.setAttribute("aria-busy", false);
  };

  undo.onclick = () => {
    const [latest, ...rest] = earlier();
    replaceWith(latest, [...rest, current()]);
    if (undo.hidden) chooser.focus();
    const more = undo.hidden ? "" : " Press again to go through the other versions.";
    status.textContent = `Your earlier work is back.${more}`;
  };
  undo.hidden = !earlier().length;
  chooser.disabled = undo.disabled = false;
  photos.sweep().catch(() => {}); // unsaved.js speaks when a picture cannot be kept
}
