// What each key does, by where the focus is.
{
  const { boxes, marks, part, saveAndGoOn, step, undo } = wrmc;
  const [mark, comment] = [part("mark"), part("comment")];

  const scroll = (by) => () => part("work").scrollBy(0, by * part("work").clientHeight);
  const ANYWHERE = { "/": () => part("search").select(), "+": () => wrmc.editRemark() };
  const MOVES = { ArrowUp: () => step(-1), ArrowDown: () => step(1) };
  const IN_THE_BOX = {
    ...MOVES,
    Enter: saveAndGoOn,
    Escape: boxes.dropMark,
    PageUp: scroll(-0.8),
    PageDown: scroll(0.8),
  };
  // A letter, or what may stand between letters: any character but a digit or a command
  const isLetter = (key) => /^[^\p{Nd}+/]$/u.test(key);

  function actionFor({ key, target, ctrlKey, metaKey, altKey, shiftKey }) {
    if (target === comment) return key === "Enter" && !shiftKey && saveAndGoOn;
    if (target.closest("dialog, #finder, select") || altKey) return;
    if (ctrlKey || metaKey) return key.toLowerCase() === "z" && !shiftKey && undo;
    if (target === part("left")) return { ...ANYWHERE, ...MOVES, Enter: wrmc.goToUnmarked }[key];
    const remark = marks.remarksFor(wrmc.place()[1]).find((each) => each.key === key.toLowerCase());
    if (target !== mark) {
      const isInList = target.closest("#remarks");
      return remark && isInList ? () => boxes.toggle(remark.id) : ANYWHERE[key];
    }
    if (isLetter(key)) return () => boxes.typeLetter(key, remark);
    // In the middle of a number, as in 3/4 or 2+1, these are slips and not commands.
    return boxes.isMarkTyped() && mark.value ? IN_THE_BOX[key] : (IN_THE_BOX[key] ?? ANYWHERE[key]);
  }

  document.onkeydown = (event) => {
    if (!isLetter(event.key) && event.key !== "Shift") boxes.endWord();
    const action = wrmc.place()[0] && !event.isComposing && actionFor(event);
    if (!action) return;
    event.preventDefault();
    // A key that is held down may scroll, but gives no mark.
    if (!event.repeat || /^(Arrow|Page)/.test(event.key)) action();
  };
  document.onpointerdown = boxes.endWord;
}
