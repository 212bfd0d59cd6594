// What a marker gives one answer. It is a list, since that is how the server and the tab keep it.

/**
 * A mark that was typed outright, or null. It is text only where the mark's box was set aside as
 * it stood, and then it is for the server to read.
 */
export type Mark = number | string | null;
export type RemarkIds = readonly string[];
export type Given = readonly [mark: Mark, comment: string, remarks: RemarkIds];

export const NOTHING_GIVEN: Given = [null, "", []];

export const markOf = ([mark]: Given) => mark;
export const commentOf = ([, comment]: Given) => comment;
export const remarksOf = ([, , remarks]: Given) => remarks;

export function changed(
  [mark, comment, remarks]: Given,
  change: { mark?: Mark; comment?: string; remarks?: RemarkIds },
): Given {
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

/** For "Save mine": only the parts that the marker changed go over what is there now. */
export function mineOver(there: Given, mine: { old: Given; new: Given }): Given {
  const isChanged = (partOf: (given: Given) => Given[number]) =>
    !same(partOf(mine.old), partOf(mine.new));
  return [
    // A mark that was typed elsewhere would overrule these remarks, so it must go too.
    markOf(isChanged(markOf) || isChanged(remarksOf) ? mine.new : there),
    commentOf(isChanged(commentOf) ? mine.new : there),
    remarksOf(isChanged(remarksOf) ? mine.new : there),
  ];
}
