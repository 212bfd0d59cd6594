// Finds students by name or id.
import type { People, Person, Student } from "./people";

// These letters are not made of a plain one and an accent.
const STAND_INS: Record<string, string> = {
  ø: "o",
  ł: "l",
  đ: "d",
  ı: "i",
  ß: "ss",
  æ: "ae",
  œ: "oe",
};

/** Without capitals, accents or apostrophes. */
export const plain = (text: string) =>
  [...text.toLowerCase().normalize("NFKD")]
    .map((letter) => STAND_INS[letter] ?? letter)
    .join("")
    .replace(/[\p{M}'’]/gu, "");

export const idsOf = (person: Person) => [...new Set([person.label, ...(person.ids ?? [])])];

export interface Found {
  students: Student[];
  /** Those who handed in nothing. */
  absent: Person[];
  /** The student that Enter goes to, where there is no doubt who is meant. */
  meant: Student | undefined;
}

export function search(people: People, typed: string): Found {
  const sought = plain(typed).trim();
  const students = matches(people.students, sought);
  const absent = matches(people.absent ?? [], sought);
  const withId = students.filter((each) => hasId(each, sought));
  const meant = onlyOne(withId) ?? (absent.length ? undefined : onlyOne(students));
  return { students, absent, meant };
}

const hasId = (person: Person, sought: string) => idsOf(person).map(plain).includes(sought);
const onlyOne = <T>(list: T[]) => (list.length === 1 ? list[0] : undefined);

/** Whoever has the very id comes first, since ab1 is also part of ab12. */
function matches<T extends Person>(people: T[], sought: string): T[] {
  const words = sought.split(/[\s,]+/);
  const all = people.filter((person) => {
    const known = plain([person.name, ...idsOf(person)].join(" "));
    return words.every((word) => known.includes(word));
  });
  return [
    ...all.filter((person) => hasId(person, sought)),
    ...all.filter((person) => !hasId(person, sought)),
  ];
}
