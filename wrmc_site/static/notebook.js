// Writes the reader's work into a notebook: edits, answers, photographs, own cells and predictions.
{
  const { store } = wrmc;

  function newCell(id, type, source) {
    const cell = { cell_type: type, id, metadata: {}, source };
    return type === "code" ? { ...cell, execution_count: null, outputs: [] } : cell;
  }

  function filled(cell, block) {
    const holder = wrmc.cells.all.get(block);
    if (holder.text === holder.draft.original && !holder.draft.isOwn) return cell;
    const source = holder.describe?.().source ?? holder.text;
    // JupyterLab would fold a solution, and the reader's edit with it.
    const metadata = { ...cell.metadata, jupyter: undefined };
    return { ...cell, metadata, source, attachments: holder.attachments?.() };
  }

  // Returns the notebook's text, unchanged if the reader has done nothing.
  wrmc.withWork = async (text) => {
    const notebook = JSON.parse(text);
    const blocks = [...document.querySelectorAll("[data-anchor], [data-own]")];
    const cells = [];
    for (const cell of notebook.cells) {
      const choice = store.get(`prediction/${cell.id}`)?.choice;
      if (choice)
        cells.push(
          newCell(`${cell.id}-choice`, "markdown", `*My prediction:* ${wrmc.plainWords(choice)}`),
        );
      let place = blocks.findIndex((block) => block.dataset.anchor === cell.id);
      cells.push(wrmc.cells?.all.has(blocks[place]) ? filled(cell, blocks[place]) : cell);
      while (place >= 0 && blocks[++place]?.hasAttribute("data-own")) {
        const { id, runnable } = blocks[place].dataset;
        cells.push(filled(newCell(`own-${id}`, runnable ? "code" : "markdown"), blocks[place]));
      }
    }
    for (const [number, name] of (wrmc.cells?.strays() ?? []).entries()) {
      const words = "*My edit to a cell that has left this page:*";
      const quoted = store.get(name).text.replace(/^/gm, "    ");
      cells.push(newCell(`stray-${number}`, "markdown", `${words}\n\n${quoted}`));
    }
    if (cells.every((cell, place) => cell === notebook.cells[place])) return text;
    // Only now wait for the photographs, so that the notebook is the page at one moment.
    for (const cell of cells) cell.attachments = await cell.attachments;
    return `${JSON.stringify({ ...notebook, cells }, null, 1)}\n`;
  };
}
