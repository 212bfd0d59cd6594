// Starts the page's blocks, and keeps them in step with each other and with what is stored.
{
  const { element, page, store } = wrmc;
  const all = new Map(); // each block's Cell, or written answer
  const code = () =>
    [...document.querySelectorAll("[data-runnable]")].map((block) => all.get(block));

  function start(blocks) {
    if (!blocks.length) return;
    for (const block of blocks)
      all.set(block, block.dataset.runnable ? new wrmc.Cell(block) : new wrmc.Written(block));
    adoptStrays();
    for (const block of blocks) all.get(block).start();
  }

  wrmc.cells = {
    all,
    upTo(cell) {
      const cells = code();
      return cells.slice(0, cells.indexOf(cell) + 1).map((each) => each.describe());
    },
    markStale() {
      const described = code().map((cell) => cell.describe());
      code().forEach((cell, place) => cell.markStale(described.slice(0, place + 1)));
    },
    supersede(cell) {
      for (const { shown } of code().filter((each) => each !== cell))
        if (shown?.uses?.includes(cell.block.dataset.id)) shown.isSuperseded = true;
    },
    follow() {
      start(wrmc.ownCells.arrange());
      for (const each of all.values()) each.follow();
      wrmc.cells.markStale();
    },
    drop(block) {
      all.get(block).halt?.();
      all.delete(block);
      block.remove();
    },
    // The stored edits whose cells have left this page.
    strays() {
      const keys = new Set([...all.values()].map(({ draft }) => draft.key));
      return store.names("cell/").filter((name) => {
        const { page: home, text, original } = store.get(name) ?? {};
        return home === page && typeof text === "string" && text !== original && !keys.has(name);
      });
    },
  };

  // An edit is found by its cell's id, or else by the code from which it was made.
  function adoptStrays() {
    let strays = wrmc.cells.strays();
    for (const { draft } of all.values()) {
      if (draft.item && draft.item.page !== page) store.set(draft.key, { ...draft.item, page });
      const name =
        !draft.item && strays.find((each) => store.get(each).original === draft.original);
      if (!name) continue;
      if (store.set(draft.key, store.get(name))) store.remove(name);
      strays = strays.filter((each) => each !== name);
    }
  }

  function showStrays() {
    const strays = wrmc.cells.strays();
    if (!strays.length) return;
    const box = element(
      "details",
      { className: "stray-edits" },
      element("summary", {}, "Your edits to cells that have left this page"),
    );
    for (const name of strays) {
      const item = element("div", {}, element("pre", {}, store.get(name).text));
      item.append(wrmc.button("Forget this edit", () => (store.remove(name), item.remove())));
      box.append(item);
    }
    document.querySelector("article.bd-article").append(box);
  }

  start([...document.querySelectorAll("[data-runnable], [data-written]")]);
  wrmc.cells.follow();
  showStrays();
  store.watch(wrmc.cells.follow);
}
