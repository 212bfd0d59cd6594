// The list of a question's shared remarks, and the dialog in which one is made or changed.
{
  const { boxes, button, counted, element, marks, markup, part } = wrmc;
  const editor = part("editor");
  const EMPTY = "None yet. A remark has words and a deduction, and one key gives it to an answer.";
  let edited; // the remark in the dialog, if it is not a new one
  let count; // how many answers the marker was told that it is on
  let isBusy = false;

  const carriers = ({ id }, what) =>
    marks.people.students.filter((who) => marks.entry(who, what).given[2].includes(id));

  wrmc.showRemarks = (who, what) => {
    const given = marks.entry(who, what).given[2];
    const rows = marks
      .remarksFor(what)
      .map((remark) => [remark, given.includes(remark.id), carriers(remark, what).length]);
    wrmc.redraw("remarks", rows, () =>
      rows.length ? rows.flatMap(row) : [element("p", {}, EMPTY)],
    );
  };

  function press(remark, clicks) {
    if (clicks < 2) boxes.toggle(remark.id);
    // After a click, the keys must work again. From the keyboard, the focus stays.
    if (clicks) boxes.focus();
  }

  function row([remark, isOn, number]) {
    const toggle = button(
      (click) => press(remark, click.detail),
      element("kbd", {}, remark.key),
      element("b", {}, remark.cost || "0"),
      element("span", {}, markup(remark.typeset)),
    );
    toggle.setAttribute("aria-pressed", isOn);
    return [
      toggle,
      button(() => wrmc.editRemark(remark, "carriers"), counted(number, "answer")),
      button(() => wrmc.editRemark(remark), "Edit"),
    ];
  }

  wrmc.editRemark = (remark, focus) => {
    if (!boxes.save()) return;
    const [who, what] = wrmc.place();
    edited = remark;
    part("editor-title").textContent = `${remark ? "A" : "A new"} remark for ${what.name}`;
    part("words").value = remark?.words ?? "";
    part("deduction").value = remark ? marks.deductionText(remark) : "";
    part("deduction-help").textContent =
      marks.automatic(who, what) === null
        ? `Marks off the ${what.points}. Leave it empty for none.`
        : "Marks off what the tests gave. Write +2 to give 2 back.";
    part("editor-problem").hidden = true;
    showReach(what);
    editor.showModal();
    ((focus && part(focus).querySelector("button")) || part("words")).focus();
  };

  // The dialog's own event comes too late for a key that is pressed straight after.
  function close() {
    editor.close();
    boxes.focus();
  }

  function showReach(what) {
    const holders = edited ? carriers(edited, what) : [];
    const isTyped = (who) => marks.entry(who, what).given[0] !== null;
    const typed = holders.filter(isTyped).length;
    const answers = counted((count = holders.length), "answer");
    const stay = typed ? ` The mark of ${typed} of them was typed outright, and will stay.` : "";
    const restsOnIt = (who) =>
      !isTyped(who) && marks.automatic(who, what) === null && marks.remarksOn(who, what).length < 2;
    const bare = holders.filter(restsOnIt).length;
    const unmarked = bare ? ` If it is deleted, ${bare} of them will have no mark.` : "";
    part("reach").textContent = edited ? `This remark is on ${answers}.${stay}${unmarked}` : "";
    part("keep-remark").textContent = edited ? `Change it on ${answers}` : "Make it, and apply it";
    part("delete-remark").textContent = `Delete it from ${answers}`;
    part("delete-remark").hidden = !edited;
    part("carriers").replaceChildren(
      ...holders.map((who) => {
        const mark = `${marks.worth(who, what)}${isTyped(who) ? ", typed outright" : ""}`;
        return button(() => (close(), wrmc.go(who, what)), `${wrmc.titleOf(who)}: ${mark}`);
      }),
    );
  }

  // A box that the marker has left alone must not undo what another tab did to the remark.
  function catchUp(latest) {
    const texts = { words: ({ words }) => words, deduction: marks.deductionText };
    for (const [id, text] of Object.entries(texts))
      if (latest && part(id).value === text(edited)) part(id).value = text(latest);
    edited = latest;
  }

  async function keep(change) {
    if (isBusy) return;
    isBusy = true;
    const what = wrmc.place()[1];
    try {
      const remark = await marks.saveRemark(
        edited ?? null,
        { ...change, question: what.name },
        count,
      );
      close();
      if (!edited) boxes.toggle(remark.id);
    } catch (error) {
      Object.assign(part("editor-problem"), { hidden: false, textContent: error.message });
      await marks.follow();
      if (edited) catchUp(marks.state.remarks.find(({ id }) => id === edited.id));
      showReach(what);
    } finally {
      isBusy = false;
    }
  }

  editor.querySelector("form").onsubmit = (event) => {
    event.preventDefault();
    keep({ words: part("words").value, deduction: part("deduction").value, deleted: false });
  };
  part("words").onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    part("deduction").select();
  };
  part("delete-remark").onclick = () =>
    keep({ ...edited, deduction: marks.deductionText(edited), deleted: true });
  part("close-editor").onclick = close;
  part("new-remark").onclick = () => wrmc.editRemark();
  editor.oncancel = (event) => {
    event.preventDefault();
    close();
  };
}
