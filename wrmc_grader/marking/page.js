// Goes through the class. A move is made at once, so each key reaches the answer that is shown.
{
  const { boxes, marks, part, say } = wrmc;
  const mark = part("mark");
  const SHORTEST_LOOK = 800; // milliseconds
  const work = new Map(); // by its address, which changes when it does
  let student, question;
  let wasWaiting; // for a mark, when the answer was opened
  let lastEnter = 0;
  let note = "";

  wrmc.place = () => [student, question];
  wrmc.nameOf = (each) => each.id ?? each.name;
  wrmc.titleOf = (who) => `${who.label} (${who.name})`;
  wrmc.placeOf = (edit) => {
    const { students, questions } = marks.people;
    const namesakes = students.filter((each) => each.label === edit.label);
    const who =
      students.find((each) => each.id === edit.student) ??
      (namesakes[1] ? undefined : namesakes[0]);
    const what = questions.find((each) => each.name === edit.question);
    return who && what ? [who, what] : undefined;
  };

  function open(who, what) {
    [student, question, wasWaiting] = [who, what, marks.waits(who, what)];
    history.replaceState(null, "", `#${what.name}/${who.id}`);
    boxes.open(who, what);
    fetchWork();
    draw();
  }

  const go = (wrmc.go = (who, what, focus = true) => {
    const isSaved = boxes.save();
    if (isSaved) open(who, what);
    if (focus || !isSaved) boxes.focus();
  });

  async function fetchWork() {
    const address = student.work;
    if (work.has(address)) return;
    // If it fails, the server has stopped or the class has changed, and `follow` will say so.
    const answers = await marks.ask(address).catch(() => {});
    if (address !== student.work || !answers) return;
    work.clear();
    work.set(address, answers);
    draw();
  }

  // The next answer that waits: in this question first, and then in the others.
  function nextToMark(from, after) {
    const round = (list, at) => [...list.slice(at), ...list.slice(0, at)];
    const { questions, students } = marks.people;
    for (const what of round(questions, questions.indexOf(from))) {
      const start = what === from ? students.indexOf(after) + 1 : 0;
      const who = round(students, start).find((each) => marks.waits(each, what));
      if (who) return [who, what];
    }
  }

  function firstPlace() {
    const { questions, students } = marks.people;
    const written = questions.find((each) => each.written) ?? questions[0];
    return nextToMark(written) ?? [students[0], written];
  }

  function saveAndGoOn() {
    // Nobody can confirm a mark for work that they have not seen, as by a double Enter.
    const { stale } = marks.entry(student, question);
    const isSeen = work.has(student.work) && Date.now() - lastEnter > SHORTEST_LOOK;
    lastEnter = Date.now();
    if ((stale && !isSeen && !boxes.isTyped()) || !boxes.save(stale)) return;
    const next = nextToMark(question, student);
    // Whoever is going over marks that were already given stays with their question.
    const { students } = marks.people;
    const neighbour = students[students.indexOf(student) + 1];
    const place = wasWaiting || next?.[1] === question ? next : neighbour && [neighbour, question];
    // With nowhere to go, a stray digit must not replace the last mark.
    if (place) go(...place);
    else part("left").focus();
  }

  wrmc.goToUnmarked = () => {
    const next = nextToMark(question, student);
    if (next) go(...next);
  };

  function step(by) {
    const { students } = marks.people;
    go(students[students.indexOf(student) + by] ?? student, question);
  }

  function undo() {
    if (boxes.isMarkTyped()) boxes.dropMark();
    else if (boxes.save()) marks.undo((edit) => wrmc.placeOf(edit) && go(...wrmc.placeOf(edit)));
  }

  // After wrmc grade has run, the same answer may have other work behind it, or be gone.
  function followClass() {
    if (marks.people.students.includes(student)) return boxes.follow(student, question);
    const before = { student: student.id, label: student.label, question: question.name };
    const place = wrmc.placeOf(before);
    const stamp = (who) => who.questions[question.name].stamp;
    if (place && stamp(place[0]) === stamp(student)) {
      [student, question] = place;
      return boxes.follow(student, question);
    }
    note = `The work of ${student.label} has just ${place ? "changed" : "been withdrawn"}.`;
    setAside(marks.typing);
    open(...(place ?? firstPlace()));
    if (document.activeElement === mark) part("left").focus();
  }

  function setAside(typing) {
    if (!typing) return;
    const typed = typing.new.with(0, typing.new[0] || null);
    marks.refused.push({ ...typing, new: typed, why: "The work changed before this was saved." });
  }

  function draw() {
    wrmc.draw(student, question, work.get(student.work)?.[question.name]);
    wrmc.showNotes(note, () => ((note = ""), draw()));
  }

  function start() {
    document.title = document.querySelector("h1").textContent =
      `Marking ${marks.people.assignment}`;
    const [name, id] = location.hash.slice(1).split("/");
    const { typing } = marks;
    const place = typing && wrmc.placeOf(typing);
    const canResume = place?.[0].questions[typing.question].stamp === typing?.stamp && place;
    if (!canResume) setAside(typing);
    open(...(place ?? wrmc.placeOf({ student: id, question: name }) ?? firstPlace()));
    if (canResume) boxes.resume(typing);
    boxes.focus();
  }

  marks.onchange = () => {
    const hasWork = marks.state && marks.people.students.length;
    if (!hasWork) return say("work", marks.trouble || "There is no work to mark.");
    if (student) followClass();
    else start();
    draw();
  };

  Object.assign(wrmc, { saveAndGoOn, step, undo });
  part("marking").onsubmit = (event) => {
    event.preventDefault();
    saveAndGoOn();
  };
  // The focus stays in the box, or Undo would first save what it is meant to drop.
  part("undo").onmousedown = (event) => event.preventDefault();
  part("undo").onclick = (click) => click.detail > 1 || undo(); // a double click is one
  part("previous").onclick = () => step(-1);
  part("next").onclick = () => step(1);
  part("student").onchange = ({ target }) =>
    go(marks.people.students[target.selectedIndex], question, false);
  part("question").onchange = ({ target }) =>
    go(student, marks.people.questions[target.selectedIndex], false);
  addEventListener("beforeunload", (event) => {
    if (boxes.isTyped() || marks.outbox.length || marks.refused.length) event.preventDefault();
  });

  // Follows another tab, a spreadsheet, wrmc grade, and a server that starts again.
  const follow = () => marks.follow().then(() => student && fetchWork());
  follow();
  addEventListener("focus", follow);
  setInterval(() => (document.hidden && !marks.outbox.length) || follow(), 2000);
}
