// Fills in the lists of "My work" from the stored items.
{
  const isEdit = (item) => item && item.text !== item.original;
  const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

  // Each returns whether the thing is done, and words for its state.
  const STATES = {
    cell(item) {
      if (item?.verdict === "right") return [true, "Right"];
      return [false, item?.verdict ? "Not yet right" : isEdit(item) ? "Begun" : ""];
    },
    tick: (item) => [item?.done === true, ""],
    prediction: (item) => [
      Boolean(item?.choice),
      item ? (item.choice ? `You chose: ${wrmc.plainWords(item.choice)}` : "Skipped") : "",
    ],
    download(item, row, items) {
      const answers = JSON.parse(row.dataset.answers);
      const given = answers.filter((name) => isEdit(items[name])).length;
      const { page } = row.closest("[data-page]").dataset;
      const edits = Object.values(items).filter((each) => each.page === page && isEdit(each));
      const words = given ? [`${given} of ${answers.length} answered`] : [];
      const isCurrent = item && edits.every(({ at }) => !(at > item.at));
      if (item && !isCurrent) words.push("changed since it was downloaded");
      else if (item)
        words.push(item.ready ? "downloaded, and ready to hand in" : "downloaded, but not ready");
      return [Boolean(isCurrent && item.ready), words.join("; ")];
    },
  };

  wrmc.showProgress = (items) => {
    for (const part of document.querySelectorAll(".my-work [data-page]")) {
      const rows = [...part.querySelectorAll("[data-key]")];
      for (const row of rows) {
        const { key } = row.dataset;
        const [isDone, words] = STATES[key.split("/")[0]](items[key], row, items);
        row.toggleAttribute("data-done", isDone);
        row.querySelector(".work-state").textContent = words;
        for (const box of row.querySelectorAll("input")) box.checked = isDone;
      }
      const listed = new Set(rows.map((row) => row.dataset.key));
      const count = (kind) =>
        Object.entries(items).filter(
          ([name, item]) =>
            name.startsWith(kind) &&
            item.page === part.dataset.page &&
            item.text &&
            isEdit(item) &&
            !listed.has(name),
        ).length;
      const [edits, own] = [count("cell/"), count("own/")];
      const tally = [
        `${rows.filter((row) => row.hasAttribute("data-done")).length} of ${rows.length} done`,
      ];
      if (edits) tally.push(`${counted(edits, "cell")} edited`);
      if (own) tally.push(`${counted(own, "cell")} of your own`);
      for (const place of part.querySelectorAll(".work-tally"))
        place.textContent = tally.join("; ");
    }
  };
}
