// A small class for the tests: ann, bob and cat, with two written questions and one that has tests.
import { type Edit, newId } from "../edits";
import { type Given, NOTHING_GIVEN } from "../given";
import { Marks } from "../marks";
import type { People, Place, Question, Student } from "../people";
import { findPlace } from "../places";
import type { Remark } from "../remarks";
import type { Entry, State } from "../server";

function question(name: string, written: boolean): Question {
  return { name, written, points: 4, prompt: "", model: "", rubric: "" };
}

export function student(id: string, more: Partial<Student> = {}): Student {
  const questions = {
    code: { automatic: 2, stamp: "first" },
    why: { automatic: null, stamp: "first" },
    how: { automatic: null, stamp: "first" },
  };
  const work = `marking/work/${id}.json`;
  return {
    id,
    label: id,
    name: id.toUpperCase(),
    status: "ok",
    feedback: "",
    work,
    questions,
    ...more,
  };
}

export function people(students = [student("ann"), student("bob"), student("cat")]): People {
  const questions = [question("code", false), question("why", true), question("how", true)];
  return { version: "1", assignment: "quiz", questions, students, left_out: [] };
}

export function remark(key: string, more: Partial<Remark> = {}): Remark {
  const words = `Remark ${key}`;
  const fixed = { question: "why", deduction: 1, cost: "−1", deleted: false, public: false };
  return { id: `id-${key}`, key, words, typeset: words, ...fixed, ...more };
}

export const mark = (value: number): Given => [value, "", []];

/** An answer is named as "ann/why". */
function split(answer: string) {
  const [student = "", question = ""] = answer.split("/");
  return { student, question };
}

export function edit(answer: string, now: Given, more: Partial<Edit> = {}): Edit {
  const { student, question } = split(answer);
  const old = NOTHING_GIVEN;
  return {
    id: newId(),
    student,
    label: student,
    question,
    stamp: "first",
    wasStale: false,
    old,
    new: now,
    ...more,
  };
}

export function at(marks: Marks, answer: string): Place {
  const place = findPlace(marks.people, split(answer));
  if (!place) throw new Error(`There is no answer ${answer}.`);
  return place;
}

export const named = (place: Place | undefined) =>
  place && `${place.student.id}/${place.question.name}`;

export type Entries = Record<string, Partial<Entry>>;

export function state(byAnswer: Entries, remarks: Remark[], version = "1"): State {
  const entries: State["entries"] = {};
  for (const [answer, parts] of Object.entries(byAnswer)) {
    const { student, question } = split(answer);
    const entry = { given: NOTHING_GIVEN, worth: null, typeset: "", stale: false, ...parts };
    entries[student] = { ...entries[student], [question]: entry };
  }
  return { version, entries, remarks, notes: [], warning: "", upload: "" };
}

/** With the remarks b and c, and d, which is deleted. */
export function marksWith(entries: Entries, outbox: Edit[] = []): Marks {
  const remarks = [remark("b"), remark("c"), remark("d", { deleted: true })];
  return new Marks(people(), state(entries, remarks), outbox);
}
