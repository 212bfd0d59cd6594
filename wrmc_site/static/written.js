// A written answer, or a note: Markdown with mathematics and photographs, and its preview.
{
  const { element, page, photos } = wrmc;
  const PLACEHOLDER = "YOUR ANSWER HERE";
  const decoded = (name) => {
    try {
      return decodeURIComponent(name);
    } catch {
      return name;
    }
  };

  wrmc.Written = class {
    constructor(block) {
      this.block = block;
      this.box = block.querySelector("textarea");
      this.draft = new wrmc.Draft(block, this.box.defaultValue);
      this.status = block.querySelector(".run-status");
      this.preview = block.querySelector(".written-preview");
      this.undo = block.querySelector("[name=undo]");
      this.images = new Map(); // by key, so that typing does not decode them again
    }

    get text() {
      return this.box.value;
    }

    get pictures() {
      return this.draft.item?.pictures ?? {};
    }

    start() {
      const { box, block } = this;
      box.oninput = () => this.edited();
      box.onfocus = () => setTimeout(() => this.selectPlaceholder());
      box.onpaste = box.ondrop = (event) => {
        const data = event.clipboardData ?? event.dataTransfer;
        // Word copies text with a picture of it.
        if (!data.files.length || (event.clipboardData && data.types.includes("text/rtf"))) return;
        event.preventDefault();
        this.attach([...data.files]);
      };
      const chooser = block.querySelector("input[type=file]");
      chooser.onchange = () => (this.attach([...chooser.files]), (chooser.value = ""));
      const actions = {
        reset: () => this.replace(null),
        undo: () => (this.replace(this.draft.erased), box.focus()),
        add: () => wrmc.ownCells.add(block),
        delete: () => wrmc.ownCells.remove(block),
      };
      for (const button of block.querySelectorAll("button")) button.onclick = actions[button.name];
      for (const control of block.querySelectorAll(":disabled")) control.disabled = false;
      this.follow();
      window.MathJax?.startup?.promise?.then(() => this.render());
    }

    selectPlaceholder() {
      const at = this.text.indexOf(PLACEHOLDER);
      const isUntouched =
        this.text === this.draft.original && this.box.selectionStart === this.box.selectionEnd;
      if (at >= 0 && isUntouched) this.box.setSelectionRange(at, at + PLACEHOLDER.length);
    }

    follow() {
      if (this.text !== this.draft.text) this.box.value = this.draft.text;
      this.draft.labelUndo(this.undo);
      this.render();
    }

    replace(item) {
      this.draft.replace(item);
      this.status.textContent = "";
      this.follow();
    }

    edited(pictures = this.pictures) {
      const kept = this.draft.save({ text: this.text, pictures });
      this.status.textContent = kept ? "Saved." : "Edited. This browser will not keep it.";
      this.draft.labelUndo(this.undo);
      // A long proof takes a while to typeset, so wait for a pause.
      clearTimeout(this.waiting);
      this.waiting = setTimeout(() => this.render(), 150);
    }

    async attach(files) {
      const faults = [];
      for (const file of files) {
        const address = await wrmc.readPicture(file).catch(() => null);
        if (!address) {
          faults.push(`${file.name} is not a picture that this browser can read. Use JPEG or PNG.`);
          continue;
        }
        const id = wrmc.randomId();
        const name = `photo-${id.slice(0, 6)}.${address.match(/^data:image\/(\w+)/)[1]}`;
        const line = `![photograph](attachment:${name})`;
        const isBlank = this.text.includes(PLACEHOLDER);
        if (isBlank) this.box.value = this.text.replace(PLACEHOLDER, line);
        else if (document.activeElement === this.box) {
          const at = this.box.selectionEnd;
          this.box.setRangeText(`\n\n${line}\n\n`, at, at, "end");
        } else this.box.value = `${this.text.trimEnd()}\n\n${line}\n`;
        this.edited({ ...this.pictures, [name]: `${page}/${id}` });
        if (!(await photos.set(`${page}/${id}`, address)))
          faults.push(`This browser will not keep ${file.name}.`);
      }
      const attached = this.status.textContent === "Saved." ? "Attached, and shown below." : "";
      this.status.textContent = faults.join(" ") || attached || this.status.textContent;
    }

    render() {
      const state = JSON.stringify([this.text, this.pictures, Boolean(window.MathJax?.tex2svg)]);
      if (state === this.rendered) return;
      this.rendered = state;
      this.preview.hidden = this.text === this.draft.original;
      this.preview.replaceChildren(wrmc.typeset(this.text, (address) => this.picture(address)));
    }

    picture(address) {
      const alt = "Your photograph";
      if (address.startsWith("data:image/")) return element("img", { alt, src: address });
      const name = decoded(address.replace(/^attachment:/, ""));
      const [, key] = Object.entries(this.pictures).find(([each]) => decoded(each) === name) ?? [];
      const missing = element("em", {}, `[The picture ${name} is not in this answer. Attach it.]`);
      if (!key) return missing;
      if (!this.images.has(key)) {
        const holder = element("span");
        photos.get(key).then((src) => holder.append(src ? element("img", { alt, src }) : missing));
        this.images.set(key, holder);
      }
      return this.images.get(key);
    }

    // The pictures that the text still names, as a notebook holds them.
    async attachments() {
      const { text } = this;
      const held = [];
      for (const [name, key] of Object.entries(this.pictures)) {
        const isNamed = [name, decoded(name), encodeURI(name), encodeURIComponent(name)].some((x) =>
          text.includes(x),
        );
        const [, kind, data] =
          (isNamed && (await photos.get(key))?.match(/^data:(.*?);base64,(.*)/s)) || [];
        if (data) held.push([name, { [kind]: data }]);
      }
      return held.length ? Object.fromEntries(held) : undefined;
    }
  };
}
