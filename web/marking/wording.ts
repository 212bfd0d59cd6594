// What the page says about the marks.
import { counted } from "../shared/words";
import type { Boxes } from "./boxes";
import type { Edit, RefusedEdit } from "./edits";
import { type Change, changeIn, NOTHING_GIVEN, type RemarkIds } from "./given";
import type { Marks } from "./marks";
import { answerAt, type Place, type Question } from "./people";
import { findPlace } from "./places";
import type { Queue } from "./queue";
import type { Remark } from "./remarks";
import type { RefusedRemarkUndo } from "./undo";

export function progress(marks: Marks, shown: Question, isAllSaved: boolean) {
  const answers = marks.people.questions.flatMap((question) => marks.answersTo(question));
  const waiting = answers.filter((place) => marks.waits(place));
  const leftIn = (question: Question) =>
    waiting.filter((each) => each.question === question).length;
  const byHand = answers.filter((place) => answerAt(place).automatic === null);
  const total = Math.max(byHand.length, waiting.length, 1);
  const atEnd = isAllSaved
    ? "All marked. Run wrmc grade again to update the results."
    : "Not all saved";
  return {
    total,
    done: total - waiting.length,
    text: waiting.length
      ? `${leftIn(shown)} left in this question, ${waiting.length} in all`
      : atEnd,
    questionTitles: marks.people.questions.map((question) =>
      leftIn(question) ? `${question.name} (${leftIn(question)} left)` : question.name,
    ),
  };
}

export function studentTitle(marks: Marks, place: Place) {
  const mark = marks.waits(place) ? "to mark" : (marks.worth(place) ?? "…");
  return `${place.student.label}: ${mark} (${place.student.name})`;
}

/** What stands after the mark's box. */
export function outOf(marks: Marks, place: Place) {
  const { automatic } = answerAt(place);
  const tests = automatic === null ? "" : ` (the tests gave ${automatic})`;
  const points = `out of ${place.question.points}${tests}`;
  if (!marks.remarksOn(place).length) return points;
  return marks.isTypedOutright(place)
    ? `${points}. This was typed outright. Empty the box to let the remarks decide.`
    : `${points}. The remarks give ${marks.worth(place) ?? "…"}.`;
}

export function saving(
  queue: Pick<Queue, "outbox" | "trouble" | "report">,
  boxes: Pick<Boxes, "isMarkTyped" | "isTyped" | "isCommentAside">,
) {
  if (boxes.isCommentAside) return "This comment is set aside, and is not saved.";
  if (queue.outbox.length) {
    return queue.trouble ? "Not saved yet. It is kept in this tab." : "Saving…";
  }
  if (boxes.isMarkTyped) return "Enter saves the mark.";
  return boxes.isTyped ? "…" : queue.report;
}

/** Names an edit's student as the page now does, since their id may have passed to another. */
function studentOf({ people }: Marks, edit: Edit) {
  const student = findPlace(people, edit)?.student;
  if (!student) return `${edit.label} (withdrawn)`;
  const former = student.label === edit.label ? "" : `, who was ${edit.label}`;
  return `${student.label} (${student.name}${former})`;
}

export function refusal(marks: Marks, edit: RefusedEdit) {
  const answer = `${studentOf(marks, edit)}, ${edit.question}`;
  const { remarks } = marks.state;
  if (!edit.isUndo) {
    return `Not saved for ${answer}: ${inWords(changeIn(edit), remarks)}. ${edit.why}`;
  }
  const before = inWords(changeIn({ old: NOTHING_GIVEN, new: edit.new }), remarks);
  return `Not undone for ${answer}, which had ${before} before. ${edit.why}`;
}

const quoted = ({ words, cost }: Remark) => `“${words}” (${cost || "no deduction"})`;

function inWords({ mark = null, comment, applied, takenOff }: Change, remarks: Remark[]) {
  const named = (ids: RemarkIds) => remarks.filter(({ id }) => ids.includes(id)).map(quoted);
  const parts = [
    mark === null || mark === "" ? "" : `the mark ${mark}`,
    ...named(applied).map((remark) => `the remark ${remark}`),
    ...named(takenOff).map((remark) => `taking off the remark ${remark}`),
    comment ? `the comment “${comment}”` : comment === "" ? "no comment" : "",
  ];
  return parts.filter(Boolean).join(" and ") || "no mark";
}

export function refusedUndo({ remark, old, why }: RefusedRemarkUndo) {
  const effect = old.deleted ? "delete it from every answer" : `make it ${quoted(old)} everywhere`;
  return `Not undone: the remark ${quoted(remark)}. ${why} Undo would ${effect}.`;
}

export const REMARK_LOST_ITS_ANSWER =
  "The work on which you began has changed or been withdrawn. " +
  "The remark will be made, but not applied unless you say so.";

export function deductionHelp(place: Place) {
  return answerAt(place).automatic === null
    ? `Marks off the ${place.question.points}. Leave it empty for none.`
    : "Marks off what the tests gave. Write +2 to give 2 back.";
}

/** What changing or deleting a remark would do to the answers that have it. */
export function effectOfRemark(marks: Marks, answers: Place[]) {
  const typed = answers.filter((place) => marks.isTypedOutright(place));
  const markedByItAlone = answers.filter(
    (place) =>
      !marks.isTypedOutright(place) &&
      answerAt(place).automatic === null &&
      marks.remarksOn(place).length < 2,
  );
  const sentences = [`This remark is on ${counted(answers.length, "answer")}.`];
  if (typed.length) {
    sentences.push(`The mark of ${typed.length} of them was typed outright, and will stay.`);
  }
  if (markedByItAlone.length) {
    sentences.push(`If it is deleted, ${markedByItAlone.length} of them will have no mark.`);
  }
  return sentences.join(" ");
}

export function answerWithRemark(marks: Marks, place: Place) {
  const { label, name } = place.student;
  const how = marks.isTypedOutright(place) ? ", typed outright" : "";
  return `${label} (${name}): ${marks.worth(place)}${how}`;
}
