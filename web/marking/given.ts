// What a marker gives one answer. It is a list, since that is how the server and the tab keep it.

/** A mark that was typed outright, or null. It is text only while it is not saved. */
export type Mark = number | string | null;
export type RemarkIds = readonly string[];
export type Given = readonly [mark: Mark, comment: string, remarks: RemarkIds];
type GivenParts = { mark?: Mark; comment?: string; remarks?: RemarkIds };

export const NOTHING_GIVEN: Given = [null, "", []];

export const markOf = ([mark]: Given) => mark;
export const commentOf = ([, comment]: Given) => comment;
export const remarksOf = ([, , remarks]: Given) => remarks;

export function changed([mark, comment, remarks]: Given, change: GivenParts): Given {
  const parts = { mark, comment, remarks, ...change };
  return [parts.mark, parts.comment, parts.remarks];
}

export const same = <T extends Given | Given[number]>(one: T, other: T) =>
  JSON.stringify(one) === JSON.stringify(other);

/** Applies a remark, or takes it off. The ids are in order, as the server gives them back. */
export function withRemarkToggled(given: Given, id: string): Given {
  const ids = remarksOf(given);
  const remarks = ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id].sort();
  return changed(given, { remarks });
}

/** Tells whether a change gives the mark afresh. Under a typed mark, remarks are only words. */
export const isMarking = (old: Given, now: Given) =>
  !same(markOf(old), markOf(now)) ||
  (markOf(now) === null && !same(remarksOf(old), remarksOf(now)));

/** What the marker did in one edit, apart from whatever the answer already had. */
export interface Change {
  mark?: Mark;
  comment?: string;
  applied: RemarkIds;
  takenOff: RemarkIds;
}

const without = (ids: RemarkIds, others: RemarkIds) => ids.filter((id) => !others.includes(id));

export function changeIn(mine: { old: Given; new: Given; confirms?: boolean }): Change {
  const [mark, comment, remarks] = mine.new;
  const isKept = Boolean(mine.confirms) && !isMarking(mine.old, mine.new);
  const applied = isKept ? remarks : without(remarks, remarksOf(mine.old));
  // These remarks were to decide the mark, so one that was typed elsewhere must go.
  const isByRemarks = mark === null && applied.length > 0;
  return {
    ...((isKept || isByRemarks || mark !== markOf(mine.old)) && { mark }),
    ...(comment !== commentOf(mine.old) && { comment }),
    applied,
    takenOff: without(remarksOf(mine.old), remarks),
  };
}

/** For "Save mine": does the same to what is there now. */
export function withChange(there: Given, { applied, takenOff, ...parts }: Change): Given {
  const others = without(remarksOf(there), [...applied, ...takenOff]);
  return changed(there, { ...parts, remarks: [...others, ...applied].sort() });
}
