// The boxes for the mark and the comment.
//
// A mark is saved only on Enter or on leaving its box, since half of a number is another number.
{
  const { marks, part, same } = wrmc;
  const [mark, comment] = [part("mark"), part("comment")];
  const boxes = (wrmc.boxes = { slip: "" }); // what is wrong with the mark that was typed
  let student, question;
  let base; // what was given to the answer when the typing began
  let timer;
  const LONGEST_PAUSE = 2000; // milliseconds, within a word

  const markText = (value) => `${value ?? ""}`;
  const isNumber = (text) => /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text);
  function typedMark() {
    const text = mark.value.normalize("NFKC").trim();
    return !text ? null : isNumber(text) ? Number(text.replace(",", ".")) : NaN;
  }
  boxes.isMarkTyped = () => typedMark() !== base[0];
  const isCommentTyped = () => comment.value.trim() !== base[1];
  boxes.isTyped = () => Boolean(base) && (boxes.isMarkTyped() || isCommentTyped());

  function keepTyping() {
    const typed = [mark.value, comment.value, base[2]];
    marks.typing = boxes.isTyped() ? marks.edit(student, question, base, typed) : undefined;
    marks.keep();
  }

  boxes.focus = () => {
    mark.focus();
    mark.select();
  };

  boxes.open = (who, what) => {
    boxes.endWord();
    [student, question, base, boxes.slip] = [who, what, marks.entry(who, what).given, ""];
    [mark.value, comment.value] = [markText(base[0]), base[1]];
    keepTyping();
  };
  boxes.resume = (typing) => {
    base = typing.old;
    [mark.value, comment.value] = typing.new;
    keepTyping();
  };

  // Shows what was changed elsewhere. A box that is being typed in keeps what it was typed over,
  // so that the server can tell a clash.
  boxes.follow = (who, what) => {
    [student, question] = [who, what];
    const now = marks.entry(who, what).given;
    if (!boxes.isMarkTyped()) {
      if (now[0] !== base[0]) {
        mark.value = markText(now[0]);
        if (document.activeElement === mark) mark.select(); // or the next digit would join it
      }
      base = [now[0], base[1], now[2]];
    }
    if (!isCommentTyped() && now[1] !== base[1]) {
      comment.value = now[1];
      base = base.with(1, now[1]);
    }
  };

  function save(given, evenIfSame, more) {
    if (evenIfSame || !same(given, base))
      marks.save({ ...marks.edit(student, question, base, given), ...more });
    base = given;
    keepTyping();
    marks.onchange();
  }

  const saveComment = () => save(base.with(1, comment.value.trim()));

  // Tells whether all is saved. `confirms` keeps a mark that was given for earlier work.
  boxes.save = (confirms) => {
    clearTimeout(timer);
    const value = typedMark();
    boxes.slip = Number.isNaN(value) ? "The mark is not a number." : "";
    if (value < 0 || value > question.points)
      boxes.slip = `The mark is not between 0 and ${question.points}.`;
    if (boxes.slip) saveComment();
    else save([value, comment.value.trim(), base[2]], confirms);
    return !boxes.slip;
  };

  boxes.dropMark = () => {
    [mark.value, boxes.slip] = [markText(base[0]), ""];
    mark.select();
    edited();
  };

  boxes.toggle = (id) => {
    if (!boxes.save()) return;
    const others = base[2].filter((each) => each !== id);
    save(base.with(2, base[2].includes(id) ? others : [...others, id].sort()));
  };

  // A letter that is no remark's shows that those just before it began a word, such as "blank".
  // Their remarks then go back to how they were, and the word goes into the box, to be refused.
  let word;
  boxes.endWord = () => (word = undefined);
  boxes.typeLetter = (letter, remark) => {
    if (!word || Date.now() - word.time > LONGEST_PAUSE)
      word = { letters: "", remarks: base[2], stale: marks.entry(student, question).stale };
    const { letters, remarks, stale } = word;
    if (remark && !Number.isNaN(typedMark())) {
      boxes.toggle(remark.id);
      word = boxes.slip ? undefined : { ...word, letters: letters + letter, time: Date.now() };
      return;
    }
    if (letters) save(base.with(2, remarks), true, { stale, cancels: letters.length });
    mark.setRangeText(letters + letter, mark.selectionStart, mark.selectionEnd, "end");
    word = undefined;
    edited();
  };

  boxes.reuse = (earlier) => {
    const typed = comment.value.trim();
    const sought = earlier.toLowerCase().includes(typed.toLowerCase());
    comment.value = sought ? earlier : `${typed}\n${earlier}`;
    (mark.value ? comment : mark).focus();
    saveComment();
  };

  function edited() {
    keepTyping();
    marks.onchange();
  }

  mark.oninput = () => {
    boxes.slip = "";
    if (base) edited();
  };
  mark.onblur = () => base && boxes.save();
  comment.oninput = () => {
    clearTimeout(timer);
    if (!base) return;
    timer = setTimeout(saveComment, 400);
    edited();
  };
}
