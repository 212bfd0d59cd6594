// The comments that other students got for the same question, offered for use again.
import { commentOf } from "./given";
import type { Marks } from "./marks";
import type { Place } from "./people";

export interface EarlierComment {
  text: string;
  typeset: string;
  count: number;
}

const holds = (text: string, typed: string) => text.toLowerCase().includes(typed.toLowerCase());

/** Those that hold what has been typed come first, and then the commonest. */
export function earlierComments(marks: Marks, place: Place, typed: string): EarlierComment[] {
  const byText = new Map<string, EarlierComment>();
  for (const other of marks.answersTo(place.question)) {
    const { given, typeset } = marks.savedEntry(other);
    const text = commentOf(given);
    if (other.student === place.student || !text || text === typed) continue;
    byText.set(text, { text, typeset, count: 1 + (byText.get(text)?.count ?? 0) });
  }
  const sorted = [...byText.values()].sort((one, other) => other.count - one.count);
  return [
    ...sorted.filter(({ text }) => holds(text, typed)),
    ...sorted.filter(({ text }) => !holds(text, typed)),
  ];
}

/** What was typed only to find the earlier comment gives way to it. Anything else stays. */
export const withEarlierComment = (typed: string, earlier: string) =>
  holds(earlier, typed) ? earlier : `${typed}\n${earlier}`;
