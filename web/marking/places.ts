// Which answer to show.
import type { Marks } from "./marks";
import { answerAt, goesBy, type People, type Place, type Question, type Student } from "./people";

/** How an edit, or the page's address, names an answer. */
export interface PlaceName {
  student?: string;
  question?: string;
}

export function findPlace({ students, questions }: People, name: PlaceName): Place | undefined {
  const student = students.find((each) => goesBy(each, name.student));
  const question = questions.find((each) => each.name === name.question);
  return student && question ? { student, question } : undefined;
}

/** An edit's answer, unless the work that was then shown has changed or gone. */
export function findSameWork(people: People, edit: PlaceName & { stamp: string }) {
  const place = findPlace(people, edit);
  return place && answerAt(place).stamp === edit.stamp ? place : undefined;
}

export const nameOf = ({ student, question }: Place): PlaceName => ({
  student: student.id,
  question: question.name,
});

export const isSamePlace = (one: Place, other: Place) =>
  one.student.id === other.student.id && one.question.name === other.question.name;

export const toHash = ({ student, question }: Place) => `#${question.name}/${student.id}`;

export function fromHash(hash: string): PlaceName {
  const [question, student] = hash.slice(1).split("/");
  return { student, question };
}

/** The answer to the same question that is so many students further on, if there is one. */
export function neighbour({ students }: People, place: Place, by: number): Place | undefined {
  const student = students[students.indexOf(place.student) + by];
  return student && { student, question: place.question };
}

const startingAt = <T>(list: T[], start: number) => [...list.slice(start), ...list.slice(0, start)];

/** The next answer that waits: in this question first, and then in the others. */
export function nextToMark(marks: Marks, from: { question: Question; student?: Student }) {
  const { questions, students } = marks.people;
  const nextStudent = from.student ? students.indexOf(from.student) + 1 : 0;
  for (const question of startingAt(questions, questions.indexOf(from.question))) {
    const start = question === from.question ? nextStudent : 0;
    const place = startingAt(marks.answersTo(question), start).find((each) => marks.waits(each));
    if (place) return place;
  }
  return undefined;
}

export function firstPlace(marks: Marks): Place {
  const { questions, students } = marks.people;
  const question = questions.find((each) => each.written) ?? questions[0];
  const [student] = students;
  if (!question || !student) throw new Error("There is no answer to show.");
  return nextToMark(marks, { question }) ?? { student, question };
}

/** `wasWaiting` tells whether the answer at `place` waited for a mark when it was opened. */
export function placeAfterEnter(marks: Marks, place: Place, wasWaiting: boolean) {
  const next = nextToMark(marks, place);
  if (wasWaiting || next?.question === place.question) return next;
  // Whoever is going over marks that were already given stays with their question.
  return neighbour(marks.people, place, 1);
}
