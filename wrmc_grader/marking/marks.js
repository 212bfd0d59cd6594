// The class and its marks, as the server has them, and the edits that it has yet to take.
//
// What was given to an answer is [mark, comment, ids of remarks]. An edit names its student and
// its question, so the page can move on at once and no late save can reach the wrong answer.
{
  const NOTHING = { given: [null, "", []], worth: null, typeset: "", stale: false };
  const STOPPED = "wrmc mark has stopped. Start it again, and this page will carry on.";
  const OTHER = "Another wrmc mark has this address now. Start this folder's again.";

  const marks = (wrmc.marks = {
    people: undefined,
    state: undefined,
    trouble: "", // why the server cannot be used just now
    report: "", // what was last saved or undone
    outbox: [],
    refused: [], // edits that need the marker's decision
    steps: [], // what can be undone
    ...JSON.parse(sessionStorage.getItem(wrmc.token)),
    onchange() {},
  });
  const same = (wrmc.same = (a, b) => JSON.stringify(a) === JSON.stringify(b));
  const isFor = (who, what) => (edit) => edit.student === who.id && edit.question === what.name;

  // So that a reload loses nothing, even while the server is stopped.
  marks.keep = () => {
    const { outbox, refused, steps, typing } = marks;
    const kept = { outbox, refused, steps: steps.slice(-200), typing };
    sessionStorage.setItem(wrmc.token, JSON.stringify(kept));
  };

  const ask = (marks.ask = async (path, sent) => {
    const how = sent && { method: "POST", body: JSON.stringify(sent) };
    const response = await fetch(wrmc.address(path), how).catch(() => {});
    if (response?.status === 403) throw new Error(OTHER);
    const answer = await response?.json().catch(() => {});
    if (!answer) throw new Error(STOPPED);
    const isRefusal = [400, 409].includes(response.status);
    if (!response.ok) throw Object.assign(new Error(answer.error), { isRefusal });
    return answer;
  });

  async function take(state) {
    if (state.version !== marks.people?.version) marks.people = await ask("class");
    marks.state = state;
    return state;
  }

  // One exchange at a time, so that an answer never overtakes a later edit.
  let queue = Promise.resolve();
  function inTurn(exchange) {
    const done = queue.then(async () => {
      while (marks.outbox.length) await send(marks.outbox[0]);
      return exchange();
    });
    queue = done
      .then(
        () => (marks.trouble = ""),
        (error) => (marks.trouble = error.isRefusal ? "" : error.message),
      )
      .then(changed)
      .catch(reportError);
    return done;
  }
  const quietly = (exchange) => inTurn(exchange).catch(() => {});

  function changed() {
    marks.keep();
    marks.onchange();
  }

  async function send(edit) {
    try {
      const { saved } = await take(await ask("entries", edit));
      if (edit.cancels) marks.steps.splice(-edit.cancels);
      else if (!edit.isUndo) noteStep({ ...edit, ...saved });
      marks.report = edit.cancels ? "" : `${edit.isUndo ? "Undone" : "Saved"} for ${edit.label}.`;
    } catch (error) {
      if (!error.isRefusal) throw error;
      await take(await ask("entries"));
      marks.refused.push({ ...edit, why: error.message });
      marks.report = "";
    }
    marks.outbox.shift();
    marks.keep();
  }

  // A comment is saved at each pause, but is undone as a whole.
  function noteStep(step) {
    const last = marks.steps.at(-1);
    const onlyComment = ({ old, new: now }) => same(old.with(1, ""), now.with(1, ""));
    const follows = last?.student === step.student && last.question === step.question;
    if (follows && onlyComment(last) && onlyComment(step)) last.new = step.new;
    else marks.steps.push(step);
  }

  marks.entry = (who, what) => {
    const saved = marks.state.entries[who.id]?.[what.name] ?? NOTHING;
    const edit = marks.outbox.findLast(isFor(who, what));
    return edit ? { ...saved, given: edit.new, stale: Boolean(edit.stale) } : saved;
  };
  marks.remarksFor = (what) =>
    marks.state.remarks.filter((each) => each.question === what.name && !each.deleted);
  marks.remarksOn = (who, what) =>
    marks.remarksFor(what).filter(({ id }) => marks.entry(who, what).given[2].includes(id));
  marks.automatic = (who, what) => who.questions[what.name].automatic;
  marks.worth = (who, what) => {
    const { given, worth } = marks.entry(who, what);
    return given[0] ?? (marks.remarksOn(who, what).length ? worth : marks.automatic(who, what));
  };
  marks.waits = (who, what) => {
    const { given, stale } = marks.entry(who, what);
    const hasMark = (given[0] ?? marks.automatic(who, what)) !== null;
    return stale || !(hasMark || marks.remarksOn(who, what).length);
  };

  marks.edit = (who, what, old, now) => ({
    student: who.id,
    label: who.label,
    question: what.name,
    stamp: who.questions[what.name].stamp,
    wasStale: marks.entry(who, what).stale,
    old,
    new: now,
  });
  marks.save = (edit) => {
    marks.outbox.push(edit);
    marks.keep();
    quietly(() => {});
  };
  marks.follow = () => quietly(async () => take(await ask("entries")));
  marks.dismiss = (notes) => quietly(async () => take(await ask("notes", { notes })));

  // `change` has the question, the words, the deduction and whether it is deleted.
  async function sendRemark(old, change, count) {
    const state = await take(await ask("remarks", { ...change, old, count }));
    return state.remarks.find(({ id }) => id === state.saved);
  }
  marks.saveRemark = (old, change, count) =>
    inTurn(async () => {
      const remark = await sendRemark(old, change, count);
      marks.steps.push({ remark, old: old ?? { ...remark, deleted: true } });
      marks.report = `Remark ${remark.deleted ? "deleted" : "saved"}.`;
      return remark;
    });
  marks.deductionText = ({ deduction }) => (deduction < 0 ? `+${-deduction}` : `${deduction}`);

  // `show` is told of the answer whose mark is about to change.
  marks.undo = (show) =>
    quietly(async () => {
      const step = marks.steps.at(-1);
      if (step?.remark) await undoRemark(step);
      if (step) marks.steps.pop();
      if (!step || step.remark) return;
      const edit = { ...step, old: step.new, new: step.old, stale: step.wasStale, isUndo: true };
      marks.outbox.unshift(edit);
      show(edit);
      await send(edit);
    });

  async function undoRemark({ remark, old }) {
    try {
      await sendRemark(remark, { ...old, deduction: marks.deductionText(old) }, null);
      marks.report = old.deleted
        ? "Undone: the remark is gone."
        : "Undone: the remark is as before.";
    } catch (error) {
      if (!error.isRefusal) throw error;
      marks.report = `Not undone. ${error.message}`;
    }
  }
}
