// Draws the answer that is open, with its mark and the marker's progress.
import { element } from "../../shared/dom";
import { earlierComments } from "../comments";
import type { Controller } from "../controller";
import type { Server } from "../server";
import * as wording from "../wording";
import { button, redraw, showOptions, showText, warningBox } from "./drawing";
import { markup } from "./markup";
import { parts } from "./parts";

function showMarkup(server: Server, part: HTMLElement, text: string) {
  redraw(part, text, () => [markup(server, text)]);
}

export function drawWork({ server, place, work }: Controller) {
  const { label, name, status, feedback } = place.student;
  const answer = work?.[place.question.name];
  redraw(parts.work, [label, name, status, place.question.name, answer], () => {
    const link = { href: server.address(feedback), target: "_blank" };
    parts.work.scrollTop = 0;
    return [
      element("h2", {}, label),
      element("p", {}, `${name} · `, element("a", link, "All their work, as feedback")),
      ...(status === "ok" ? [] : [warningBox(status)]),
      markup(server, answer ?? "<p>Loading…</p>"),
    ];
  });
}

export function drawGuidance({ server, place }: Controller) {
  for (const name of ["rubric", "model", "prompt"] as const) {
    showMarkup(server, parts[name], place.question[name] || "<p>None.</p>");
  }
}

export function drawProgress({ queue, marks, place }: Controller) {
  const { questions, students } = marks.people;
  const progress = wording.progress(marks, place.question, queue.isAllSaved);
  const titles = marks.answersTo(place.question).map((each) => wording.studentTitle(marks, each));
  showOptions(parts.questionMenu, progress.questionTitles, questions.indexOf(place.question));
  showOptions(parts.studentMenu, titles, students.indexOf(place.student));
  parts.progressBar.max = progress.total;
  parts.progressBar.value = progress.done;
  showText(parts.progress, progress.text);
  showText(parts.upload, marks.state.upload);
}

export function drawMark({ server, queue, marks, boxes, place }: Controller) {
  const { stale, typeset } = marks.entry(place);
  showText(parts.outOf, wording.outOf(marks, place));
  parts.mark.placeholder = marks.isTypedOutright(place) ? "" : `${marks.worth(place) ?? ""}`;
  parts.stale.hidden = !stale;
  parts.undo.disabled = !queue.lastStep;
  parts.comment.classList.toggle("aside", boxes.isCommentAside);
  // A comment of plain words would only be shown twice.
  showMarkup(server, parts.typesetComment, /<math|<code/.test(typeset) ? typeset : "");
  showText(parts.saving, wording.saving(queue, boxes));
}

export function drawEarlierComments({ server, marks, boxes, place }: Controller) {
  const comments = earlierComments(marks, place, boxes.comment);
  redraw(parts.earlierComments, comments, () =>
    comments.map(({ text, typeset }) =>
      button(() => boxes.useEarlierComment(text), markup(server, typeset)),
    ),
  );
}
