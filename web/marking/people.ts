// The class and its questions, as wrmc_grader/pages/for_marker.py writes them.

export interface Person {
  /** The student's id, as the marker knows it. Two submissions may share one. */
  label: string;
  name: string;
  ids?: string[];
}

export interface Student extends Person {
  /** Stands for the person, whatever id they type: see `person_id` in marks/matching.py. */
  id: string;
  /** What an earlier release's class.json may have had for their `id`. */
  former_ids?: string[];
  status: string;
  /** The path of their feedback. */
  feedback: string;
  /** The path of their `Work`, which changes when the work does. */
  work: string;
  questions: Record<string, Answer>;
}

export interface Answer {
  /** What the tests gave, if there are any. */
  automatic: number | null;
  /** A digest of all that the marker sees of this answer. */
  stamp: string;
}

export interface Question {
  name: string;
  points: number;
  written: boolean;
  prompt: string;
  model: string;
  rubric: string;
}

export interface People {
  version: string;
  assignment: string;
  questions: Question[];
  students: Student[];
  absent?: Person[];
  /** Links to the files that are nobody's. */
  left_out: string[];
}

/** The markup of one student's answers, by the question's name. */
export type Work = Record<string, string>;

/** Where one answer is. */
export interface Place {
  student: Student;
  question: Question;
}

export const goesBy = (student: Student, id: string | undefined) =>
  student.id === id || Boolean(student.former_ids?.some((each) => each === id));

export function answerAt({ student, question }: Place): Answer {
  const answer = student.questions[question.name];
  if (!answer) throw new Error(`${student.label} has no question ${question.name}.`);
  return answer;
}
