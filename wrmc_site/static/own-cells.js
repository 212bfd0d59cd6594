// Cells that a reader adds. Each is stored with the id of the book's block that it follows.
{
  const { element, page, store } = wrmc;
  const blocks = () => [...document.querySelectorAll("[data-own]")];
  const keyOf = (block) => `own/${block.dataset.id}`;

  function stored() {
    return store
      .names("own/")
      .map((key) => ({ ...store.get(key), id: key.slice("own/".length) }))
      .filter((item) => item.page === page && typeof item.text === "string")
      .sort((a, b) => a.order - b.order);
  }

  // If its block has left the page, a cell goes after the last one that is not in a solution.
  function anchorOf({ after }) {
    const books = [...document.querySelectorAll("[data-anchor]")];
    const shown = books.filter((block) => !block.closest("details"));
    return (
      books.find((block) => block.dataset.anchor === after) ?? (after ? shown.at(-1) : books[0])
    );
  }

  function create({ id, type }) {
    const template = document.getElementById(type === "markdown" ? "own-note" : "own-cell");
    const block = (template ?? document.getElementById("own-cell")).content.firstElementChild;
    const copy = Object.assign(document.importNode(block, true), { id: `cell-${id}` });
    copy.dataset.id = id;
    return copy;
  }

  wrmc.ownCells = {
    stored,

    // Make the page's blocks those that are stored. Returns the new ones.
    arrange() {
      const items = stored();
      const present = new Map(blocks().map((block) => [block.dataset.id, block]));
      for (const [id, block] of present)
        if (!items.some((item) => item.id === id)) wrmc.cells.drop(block);
      const tails = new Map();
      return items.flatMap((item) => {
        const anchor = anchorOf(item);
        const block = present.get(item.id) ?? create(item);
        if (!block.isConnected) (tails.get(anchor) ?? anchor).after(block);
        tails.set(anchor, block);
        return present.has(item.id) ? [] : [block];
      });
    },

    add(above) {
      const own = "own" in above.dataset ? store.get(keyOf(above)) : null;
      const after = own ? own.after : above.dataset.anchor;
      const orders = stored().flatMap((item) => (item.after === after ? [item.order] : []));
      const low = own ? own.order : Math.min(0, ...orders) - 2;
      const order = (low + Math.min(low + 2, ...orders.filter((each) => each > low))) / 2;
      const id = wrmc.randomId();
      store.set(`own/${id}`, { page, after, order, type: "code", text: "", at: Date.now() });
      wrmc.cells.follow();
      document.querySelector(`#cell-${id} [role=textbox]`).focus();
    },

    remove(block) {
      const [key, item] = [keyOf(block), store.get(keyOf(block))];
      const undo = wrmc.button("Undo", () => {
        store.set(key, { ...item, at: Date.now() });
        notice.remove();
        wrmc.cells.follow();
        document.querySelector(`#${CSS.escape(block.id)} :is([role=textbox], textarea)`).focus();
      });
      const notice = element("p", { className: "run-bar" }, "Your cell was deleted.", undo);
      block.before(notice);
      if (item?.text.trim()) undo.focus();
      else {
        notice.previousElementSibling?.querySelector("[name=add]")?.focus();
        notice.remove();
      }
      store.remove(key);
      store.remove(`erased/${key}`);
      wrmc.cells.follow();
    },
  };
}
