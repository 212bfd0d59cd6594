// What each key does, by where the focus is.
{
  const { boxes, marks, part, saveAndGoOn, step, undo } = wrmc;
  const [mark, comment] = [part("mark"), part("comment")];

  function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey, repeat }) {
    const enter = repeat ? () => {} : saveAndGoOn;
    if (target === comment) return key === "Enter" && !shiftKey && enter;
    if (target.closest("dialog, #finder, select") || altKey) return;
    if (ctrlKey || metaKey) return key === "z" && undo;
    const scroll = (by) => () => part("work").scrollBy(0, by * part("work").clientHeight);
    const anywhere = { "/": () => part("search").select(), "+": () => wrmc.editRemark() };
    const moves = { ArrowUp: () => step(-1), ArrowDown: () => step(1) };
    const inBox = {
      Enter: enter,
      Escape: boxes.dropMark,
      PageUp: scroll(-0.8),
      PageDown: scroll(0.8),
    };
    const remark = marks.remarksFor(wrmc.place()[1]).find((each) => each.key === key.toLowerCase());
    // In the middle of a number, as in 3/4 or 2+1, these are slips and not commands.
    const isInNumber = target === mark && boxes.isMarkTyped() && mark.value && key in anywhere;
    if (target === part("left")) return anywhere[key] ?? moves[key];
    if (remark) return () => repeat || boxes.toggle(remark.id);
    return !isInNumber && (anywhere[key] ?? (target === mark && (moves[key] ?? inBox[key])));
  }

  document.onkeydown = (event) => {
    const action = wrmc.place()[0] && !event.isComposing && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  };
}
