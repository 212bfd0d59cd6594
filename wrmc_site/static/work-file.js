// The file of "Save my work": its format is in docs/reading.md.
{
  const FORMAT = 1;
  const MAX_BYTES = 300 * 2 ** 20;
  const isObject = (value) => value?.constructor === Object;
  const isText = (value) => typeof value === "string";
  const hasText = ({ text, page, pictures = {} }) =>
    isText(text) && isText(page) && isObject(pictures) && Object.values(pictures).every(isText);
  // For each kind of item that is work: whether an item is whole, and the part that matters in it.
  const KINDS = {
    cell: [hasText, ({ text }) => text],
    own: [
      (item) => hasText(item) && isText(item.after) && Number.isFinite(item.order),
      ({ text }) => text,
    ],
    prediction: [
      ({ choice }) => choice === null || isText(choice),
      ({ choice }) => wrmc.plainWords(choice ?? "Skipped"),
    ],
    tick: [({ done }) => typeof done === "boolean", ({ done }) => (done ? "Done" : "Not done")],
    download: [({ at }) => Number.isFinite(at), ({ at }) => new Date(at).toLocaleString()],
    workbench: [
      () => true,
      ({ pi, Q, f, alpha, m }) => `π: ${pi}\nQ:\n${Q}\nf: ${f}\nα: ${alpha}, m: ${m}`,
    ],
  };
  const kindOf = (name) => Object.hasOwn(KINDS, name.split("/")[0]) && KINDS[name.split("/")[0]];

  wrmc.workFile = {
    isWork: (name, item) => Boolean(kindOf(name) && isObject(item) && kindOf(name)[0](item)),
    gist: (name, item) => kindOf(name)[1](item),
    write: (items, photos) =>
      JSON.stringify({ wrmc: "work", format: FORMAT, saved: new Date(), items, photos }, null, 1),

    // Returns its items and photos, or throws the reason why the file cannot be used.
    async read(file) {
      if (file.size > MAX_BYTES) throw new Error("it is over 300 MB");
      let work;
      try {
        work = JSON.parse(await file.text());
      } catch {
        throw new Error("it is cut short, or was not made by “Save my work”");
      }
      if (Array.isArray(work?.cells))
        throw new Error("it is a notebook. An assignment's own page has “Open a notebook”");
      if (work?.wrmc !== "work") throw new Error("it was not made by “Save my work”");
      if (work.format > FORMAT) throw new Error("it comes from a later edition of the book");
      const isWhole =
        work.format === FORMAT &&
        [work.items, work.photos].every(isObject) &&
        Object.entries(work.items).every(([name, item]) => wrmc.workFile.isWork(name, item)) &&
        Object.values(work.photos).every(
          (address) => isText(address) && address.startsWith("data:"),
        );
      if (!isWhole) throw new Error("it is damaged");
      return work;
    },
  };
}
