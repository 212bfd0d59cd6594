// The changes that the page sends, and keeps in the tab. A tab outlives an upgrade of the server,
// so these shapes may gain fields, but must lose none.
import { changed, type Given, isMarking, markOf, type RemarkIds, same } from "./given";
import { parseMark } from "./typed-mark";

/** It names its answer, so the page can move on at once and no late save can reach another. */
export interface Edit {
  /** By this the server knows an edit that comes twice, and Undo knows its step. */
  id: string;
  /** The student's `id`. */
  student: string;
  label: string;
  question: string;
  /** Of the work that was shown. */
  stamp: string;
  /** Whether `old` was given for earlier work. */
  wasStale: boolean;
  /** What it was typed over, by which the server can tell a clash. */
  old: Given;
  new: Given;
  /** Whether the marker gave or kept the mark. If not, one for earlier work stays just that. */
  confirms?: boolean;
  /** Whether it makes the mark one for earlier work again. */
  stale?: boolean;
  isUndo?: boolean;
  /** The ids of the steps that it undoes. */
  takesBack?: string[];
}

/** The boxes as they stand, before they are saved. */
export interface Typing extends Edit {
  new: readonly [mark: string, comment: string, remarks: RemarkIds];
}

export interface RefusedEdit extends Edit {
  why: string;
}

export const WORK_CHANGED = "The work changed before this was saved.";
export const WORK_GONE = "That work is no longer among the submissions.";

export const randomHex = (bytes: number) =>
  [...crypto.getRandomValues(new Uint8Array(bytes))]
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");

export const newId = () => randomHex(8);

export const isOnSameWork = (one: Edit, other: Edit) =>
  one.student === other.student && one.question === other.question && one.stamp === other.stamp;

export const follows = (later: Edit, earlier: Edit) =>
  isOnSameWork(later, earlier) && same(later.old, earlier.new);

/** The mark stays text only if it is no number, so that the marker can be shown it. */
export function asEdit(typing: Typing): Edit {
  const [text, comment] = typing.new;
  const mark = parseMark(text);
  const given = changed(typing.new, {
    mark: Number.isNaN(mark) ? markOf(typing.new) : mark,
    comment: comment.trim(),
  });
  return { ...typing, new: given, confirms: isMarking(typing.old, given) };
}

/** The refusals, with one more. The parts in which a comment was sent become one again. */
export function withRefusal(refused: readonly RefusedEdit[], edit: RefusedEdit): RefusedEdit[] {
  const joinable = edit.isUndo ? [] : refused.filter(({ isUndo }) => !isUndo);
  const earlier = joinable.findLast((each) => follows(edit, each));
  const later = joinable.find((each) => each !== earlier && follows(each, edit));
  const parts = [earlier, edit, later].filter((each) => each !== undefined);
  const others = refused.filter((each) => !parts.includes(each));
  const confirms = parts.some((each) => each.confirms);
  const { old, why } = earlier ?? edit;
  const whole = { ...(later ?? edit), old, why, confirms };
  return same(whole.old, whole.new) && !confirms && !whole.stale ? others : [...others, whole];
}
