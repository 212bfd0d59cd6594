// Draws the page for one answer.
{
  const { boxes, marks, part, say } = wrmc;

  function drawProgress(student, question) {
    const { questions, students } = marks.people;
    const left = questions.map((what) => students.filter((who) => marks.waits(who, what)).length);
    const all = left.reduce((a, b) => a + b, 0);
    const byHand = questions.flatMap((q) => students.filter((s) => marks.automatic(s, q) === null));
    const here = questions.indexOf(question);
    const titles = questions.map(({ name }, i) => (left[i] ? `${name} (${left[i]} left)` : name));
    const state = (who) => (marks.waits(who, question) ? "to mark" : marks.worth(who, question));
    const names = students.map((who) => `${who.label}: ${state(who) ?? "…"} (${who.name})`);
    wrmc.showOptions("question", titles, here);
    wrmc.showOptions("student", names, students.indexOf(student));
    const max = Math.max(byHand.length, all, 1);
    Object.assign(document.querySelector("progress"), { max, value: max - all });
    const isSaved = !(marks.outbox.length || marks.refused.length);
    const end = isSaved
      ? "All marked. Run wrmc grade again to update the results."
      : "Not all saved";
    say("left", all ? `${left[here]} left in this question, ${all} in all` : end);
  }

  function drawMark(student, question) {
    const { given, stale, typeset } = marks.entry(student, question);
    const [automatic, worth] = [marks.automatic, marks.worth].map((of) => of(student, question));
    const byRemarks = `. The remarks give ${worth ?? "…"}.`;
    const outright = ". This was typed outright. Empty the box to let the remarks decide.";
    const remarks =
      marks.remarksOn(student, question).length && (given[0] === null ? byRemarks : outright);
    const tests = automatic === null ? "" : ` (the tests gave ${automatic})`;
    say("out-of", `out of ${question.points}${tests}${remarks || ""}`);
    part("mark").placeholder = given[0] === null ? (worth ?? "") : "";
    part("stale").hidden = !stale;
    part("undo").disabled = !marks.steps.length;
    wrmc.fill("typeset", /<math|<code/.test(typeset) ? typeset : "");
    const waiting = marks.trouble ? "Not saved yet. It is kept in this tab." : "Saving…";
    const typing = boxes.isMarkTyped() ? "Enter saves the mark." : boxes.isTyped() ? "…" : "";
    say("saved", marks.outbox.length ? waiting : typing || marks.report);
  }

  wrmc.draw = (student, question, work) => {
    wrmc.showWork(student, question, work);
    for (const id of ["rubric", "model", "prompt"]) wrmc.fill(id, question[id] || "<p>None.</p>");
    drawProgress(student, question);
    drawMark(student, question);
    wrmc.showRemarks(student, question);
    const others = marks.people.students.filter((who) => who !== student);
    const saved = others.map((who) => marks.state.entries[who.id]?.[question.name]);
    const comments = saved.map((each) => ({ text: each?.given[1], typeset: each?.typeset }));
    wrmc.showEarlier(comments, part("comment").value.trim(), boxes.reuse);
    wrmc.showProblems();
  };
}
