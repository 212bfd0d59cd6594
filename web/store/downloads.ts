// Whether an assignment's work is that which was downloaded.
import { digestOf } from "../shared/digest";
import type { Items } from "./items";
import { contentDigest, hasWriting, isBlank, kindOf } from "./kinds";
import { inOrder } from "./own-cells";

/** A digest of all of the reader's that a notebook of this page would hold. */
export function workDigest(page: string, items: Items): string {
  const onPage = Object.entries(items).filter(([, item]) => item.page === page);
  const answers = onPage
    .filter(([name, item]) => kindOf(name) === "cell" && !isBlank(name, item))
    .map(([name, item]) => [name, contentDigest(name, item)]);
  const added = inOrder(onPage)
    .filter(([name, item]) => kindOf(name) === "own" && hasWriting(name, item))
    .map(([name, item]) => [item.after, item.type, contentDigest(name, item)]);
  return digestOf([answers.sort(), added]);
}
