// The page "My work": saving all that is stored to one file, and restoring it.
{
  const { element, store, workFile } = wrmc;
  const panel = document.querySelector(".my-work");
  const [save, chooser, status, clashes] = panel.querySelectorAll(
    "[name=save], [name=restore], .run-status, .work-clashes",
  );
  const addresses = JSON.parse(panel.dataset.pages);
  const opening = wrmc.shelves(addresses);
  const refuse = (words) =>
    status.replaceChildren(element("span", { className: "refusal", role: "alert" }, words));
  const rowOf = (name) => panel.querySelector(`[data-key="${CSS.escape(name)}"]`);
  // A prediction of the first edition does not say which page it is on.
  const pageOf = (name, item) =>
    rowOf(name)?.closest("[data-page]").dataset.page ?? item.page ?? name;

  async function shelfFor(name, item) {
    const shelves = await opening;
    return shelves.get(pageOf(name, item)) ?? shelves.get("");
  }

  async function gather() {
    const all = await Promise.all([...(await opening).values()].map((shelf) => shelf.items()));
    return Object.fromEntries(
      all.flatMap(Object.entries).filter(([name, item]) => workFile.isWork(name, item)),
    );
  }

  const refresh = async () => wrmc.showProgress(await gather());
  const photoKeys = (item) => Object.values(item.pictures ?? {});

  // Tells whether all of it was kept. A cell's own Undo brings back the text that this replaces.
  async function put(name, item, photos = {}, replaced = null) {
    const shelf = await shelfFor(name, item);
    if (typeof replaced?.text === "string" && !(await shelf.setItem(`erased/${name}`, replaced)))
      return false;
    const kept = await shelf.setItem(name, item);
    return (await putPhotos(name, item, photos)) && kept;
  }

  async function putPhotos(name, item, photos) {
    const shelf = await shelfFor(name, item);
    const keys = photoKeys(item).filter((key) => photos[key]);
    return (await Promise.all(keys.map((key) => shelf.setPhoto(key, photos[key])))).every(Boolean);
  }

  function partOf(name) {
    const [kind, ...ids] = name.split("/");
    return { own: "a cell of your own", cell: ids[1] ?? "an edited cell" }[kind] ?? "its form";
  }

  function ask(name, mine, theirs, photos) {
    const page = pageOf(name, theirs);
    const title = rowOf(name)?.querySelector("a").textContent ?? `${page}: ${partOf(name)}`;
    const version = (words, item, button) => {
      const when = item.at ? `, ${new Date(item.at).toLocaleString()}` : "";
      return element(
        "div",
        {},
        `${words}${when}`,
        element("pre", {}, workFile.gist(name, item)),
        button,
      );
    };
    const settle = () => {
      (box.nextElementSibling?.querySelector("button") ?? save).focus();
      box.remove();
      refresh();
    };
    const take = async () => {
      const now = (await gather())[name];
      if (await put(name, { ...theirs, at: Date.now() }, photos, now)) settle();
      else refuse("This browser's storage is full, or was refused. Keep the file.");
    };
    const box = element(
      "fieldset",
      {},
      element(
        "legend",
        {},
        Object.hasOwn(addresses, page) ? element("a", { href: addresses[page] }, title) : title,
      ),
      version("In this browser", mine, wrmc.button("Keep this", settle)),
      version("In the file", theirs, wrmc.button("Use the file's", take)),
    );
    clashes.append(box);
  }

  async function restore(file) {
    const { items, photos } = await workFile.read(file);
    const present = await gather();
    let [restored, lost] = [0, 0];
    clashes.replaceChildren();
    for (const [name, item] of Object.entries(items)) {
      const mine = present[name];
      const differs = mine && workFile.gist(name, mine) !== workFile.gist(name, item);
      const isNewer = item.at > mine?.at;
      if (differs && !isNewer) {
        if (!name.startsWith("download/")) ask(name, mine, item, photos);
      } else if (!mine || isNewer) {
        if (await put(name, item, photos, differs ? mine : null)) restored++;
        else lost++;
      } else if (!(await putPhotos(name, mine, photos))) lost++;
    }
    const asked = clashes.childElementCount;
    const words = `Restored from ${file.name}: ${restored} of its ${Object.keys(items).length} items.`;
    const isAbsent = (key) => !photos[key];
    const absent = Object.values(items).flatMap(photoKeys).filter(isAbsent).length;
    if (absent && !lost) refuse(`${words} Photographs that the file lacks: ${absent}.`);
    else if (lost) refuse(`${words} This browser's storage would not take ${lost}. Keep the file.`);
    else if (asked)
      status.textContent = `${words} Where this browser may have newer work, nothing was replaced. Choose below which to keep.`;
    else
      status.textContent = `${words}${restored < Object.keys(items).length ? " The rest were here already." : ""}`;
  }

  save.onclick = async () => {
    const [items, photos] = [await gather(), {}];
    for (const [name, item] of Object.entries(items))
      for (const key of photoKeys(item))
        photos[key] = await (await shelfFor(name, item)).photo(key);
    const name = `wrmc-work-${new Date().toISOString().slice(0, 10)}.json`;
    wrmc.saveFile(name, workFile.write(items, photos));
    status.textContent = `Your work is in ${name}, among your downloads.`;
  };

  chooser.onchange = async () => {
    const [file] = chooser.files;
    if (!file) return;
    panel.setAttribute("aria-busy", true);
    await restore(file).catch(({ message }) =>
      refuse(`${file.name} was not restored, because ${message}. Nothing has changed.`),
    );
    chooser.value = "";
    await refresh();
    panel.setAttribute("aria-busy", false);
  };

  for (const box of panel.querySelectorAll("[type=checkbox]")) {
    box.onchange = async () => {
      const name = box.closest("[data-key]").dataset.key;
      const item = { page: pageOf(name, {}), done: box.checked, at: Date.now() };
      if (!(await put(name, item))) refuse("This browser will not keep that.");
      refresh();
    };
  }

  store.watch(refresh);
  // With a store for each page, no event tells of a change in another tab.
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  refresh().then(
    () => {
      for (const control of panel.querySelectorAll(":disabled")) control.disabled = false;
      panel.setAttribute("aria-busy", false);
    },
    ({ message }) => refuse(`Your work could not be gathered: ${message} Reload this page.`),
  );
}
