// The stored text of one block, and the version that it last replaced.
{
  const { page, store } = wrmc;
  const assignment = document.querySelector("[data-assignment]")?.dataset.assignment;
  const isText = (item) => typeof item?.text === "string";

  wrmc.randomId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

  wrmc.Draft = class {
    // The four assignments use the same ids.
    static keyOf = (id) => (assignment ? `cell/${assignment}/${id}` : `cell/${id}`);

    constructor(block, original) {
      this.isOwn = "own" in block.dataset;
      this.key = this.isOwn ? `own/${block.dataset.id}` : wrmc.Draft.keyOf(block.dataset.id);
      this.original = original;
    }

    get item() {
      const item = store.get(this.key);
      if (!isText(item)) return null;
      // A verdict on the book's own code says nothing of a later edition's.
      return item.text === item.original && item.text !== this.original ? null : item;
    }

    get text() {
      return this.item?.text ?? this.original;
    }

    get erased() {
      const item = store.get(`erased/${this.key}`);
      return isText(item) && item.text !== this.text ? item : null;
    }

    // Tells whether it will outlast a reload. A verdict that is not among the fields is dropped.
    save(fields) {
      const { after, order, type, pictures } = this.item ?? {};
      const kept = { after, order, type, pictures, page, original: this.original };
      if (this.isOwn || fields.text !== this.original || fields.verdict)
        return store.set(this.key, { ...kept, ...fields, at: Date.now() });
      store.remove(this.key);
      return true;
    }

    // Puts an item, or the book's text, in the place of this one, which Undo can bring back.
    replace(next) {
      if (this.text !== this.original) store.set(`erased/${this.key}`, this.item);
      if (next) store.set(this.key, { ...next, at: Date.now() });
      else store.remove(this.key);
    }

    labelUndo(button) {
      button.hidden = !this.erased;
      button.textContent = this.text === this.original ? "Undo" : "Earlier version";
    }
  };
}
