// Which version of an item came from which. No clock is read, since those of two computers disagree.
//
// A version is a line's id and a count, such as "k3f.12". A line is what one tab typed into one item
// with no change from elsewhere between, so each of its versions comes from all before it. An item
// need therefore list only one ancestor from each line.
import { digestOf } from "../shared/digest";
import { randomId, type Item } from "./items";
import { gistOf, isBlank } from "./kinds";

/** Beyond this the oldest are forgotten, and a merge with so old a version asks. */
const MOST_ANCESTORS = 200;

export interface Ancestry {
  version: string;
  ancestors: string[];
}

export function ancestryOf(name: string, item: Item): Ancestry {
  const { version, ancestors } = item;
  // Work from a release without versions comes from nothing that is known. Its time only names it.
  if (typeof version !== "string")
    return { version: digestOf([item.at, gistOf(name, item)]), ancestors: [] };
  return { version, ancestors: Array.isArray(ancestors) ? ancestors.map(String) : [] };
}

/** Tells whether nobody has changed the item, though they may have pressed Check. */
export const isUntouched = (name: string, item: Item | null) =>
  !item?.version && isBlank(name, item);

/** Tells whether `item` is the version `earlier`, or was made from it. */
export function comesFrom(name: string, item: Item | null, earlier: Item | null): boolean {
  if (!earlier || isUntouched(name, earlier)) return true;
  if (!item) return false;
  const { version, ancestors } = ancestryOf(name, item);
  const sought = partsOf(ancestryOf(name, earlier).version);
  return [version, ...ancestors]
    .map(partsOf)
    .some(({ line, count }) => line === sought.line && count >= sought.count);
}

export const isNewer = (name: string, item: Item | null, other: Item | null) =>
  comesFrom(name, item, other) && !comesFrom(name, other, item);

export const firstOfNewLine = () => `${randomId()}.1`;

export function nextInLine(version: string): string {
  const { line, count } = partsOf(version);
  return `${line}.${count + 1}`;
}

/** Returns the ancestry of a version that takes the place of all these. */
export function succeeding(name: string, version: string, parents: (Item | null)[]): Ancestry {
  const known = parents.flatMap((parent) => {
    if (!parent || isUntouched(name, parent)) return [];
    const { version, ancestors } = ancestryOf(name, parent);
    return [[version, ...ancestors]];
  });
  // The nearest of each parent's come first, so that they are the last to be forgotten.
  const nearestFirst = known
    .flatMap((versions) => versions.map((each, distance) => ({ each, distance })))
    .sort((one, other) => one.distance - other.distance);
  const latest = new Map([[partsOf(version).line, version]]);
  for (const { each } of nearestFirst) {
    const { line, count } = partsOf(each);
    const listed = latest.get(line);
    if (listed === undefined || partsOf(listed).count < count) latest.set(line, each);
  }
  const ancestors = [...latest.values()].filter((each) => each !== version);
  return { version, ancestors: ancestors.slice(0, MOST_ANCESTORS) };
}

function partsOf(version: string): { line: string; count: number } {
  const [line = "", count] = version.split(".");
  return { line, count: Number(count) || 0 };
}
