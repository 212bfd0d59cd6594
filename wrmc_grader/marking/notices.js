// What the marker must be told: notes on the files, and edits that could not be saved.
{
  const { boxes, button, element, marks, markup, part, redraw } = wrmc;

  function inWords([mark, comment, remarks]) {
    const parts = [
      mark === null || mark === "" ? "" : `the mark ${mark}`,
      ...marks.state.remarks
        .filter(({ id }) => remarks.includes(id))
        .map(({ words, cost }) => `the remark “${words}” (${cost || "no deduction"})`),
      comment ? `the comment “${comment}”` : "",
    ];
    return parts.filter(Boolean).join(" and ") || "no mark";
  }

  function refusal(edit) {
    const place = () => wrmc.placeOf(edit);
    const isShown = wrmc.same(place()?.map(wrmc.nameOf), wrmc.place().map(wrmc.nameOf));
    const drop = () => {
      marks.refused = marks.refused.filter((each) => each !== edit);
      marks.keep();
      marks.onchange();
      boxes.focus();
    };
    const insist = () => {
      // Only the parts that the marker changed go over what is there now.
      const there = marks.entry(...place()).given;
      const own = there.map((x, i) => (wrmc.same(edit.old[i], edit.new[i]) ? x : edit.new[i]));
      const byRemarks = !wrmc.same(edit.old[2], edit.new[2]);
      marks.save(marks.edit(...place(), there, byRemarks ? own.with(0, edit.new[0]) : own));
      drop();
    };
    const show = button(() => wrmc.go(...place()), "Show that answer");
    const words = `Not saved for ${edit.label}, ${edit.question}: ${inWords(edit.new)}. ${edit.why}`;
    return element(
      "div",
      {},
      element("p", {}, words),
      ...(isShown ? [button(insist, "Save mine")] : place() ? [show] : []),
      button(drop, "Drop mine"),
    );
  }

  wrmc.showProblems = () => {
    const lines = [marks.trouble, boxes.slip].filter(Boolean);
    part("problem").hidden = !(lines.length || marks.refused.length);
    redraw("problem", [lines, marks.refused, wrmc.place().map(wrmc.nameOf)], () => [
      ...lines.map((line) => element("p", {}, line)),
      ...marks.refused.map(refusal),
    ]);
  };

  wrmc.showNotes = (own, dismissOwn) => {
    const { notes, warning } = marks.state;
    const strays = marks.people.left_out;
    const box = (...children) => element("p", { className: "box lost" }, ...children);
    const dismissible = (note, dismiss) => box(`${note} `, button(dismiss, "Dismiss"));
    redraw("notes", [own, notes, warning, strays], () => [
      ...(warning ? [box(warning)] : []),
      ...(own ? [dismissible(own, dismissOwn)] : []),
      ...notes.map((note) => dismissible(note, () => marks.dismiss([note]))),
      ...strays.map((link) => markup(`<p>Left out, as nobody's: ${link}</p>`)),
    ]);
  };
}
