// Making and finding elements, with their types.

export type Child = Node | string;
type Tags = HTMLElementTagNameMap;
type Kind<T> = abstract new () => T;

export function element<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: Child[]
): Tags[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** For a part that the page's markup must have. If it is missing, the error names it. */
export function required<T>(part: T | null | undefined, name: string): T {
  if (part === null || part === undefined) throw new Error(`The page lacks ${name}.`);
  return part;
}

/** Finds a part that the markup must have, as in `find(form, "input", HTMLInputElement)`. */
export function find(within: ParentNode, selector: string): HTMLElement;
export function find<T extends Element>(within: ParentNode, selector: string, kind: Kind<T>): T;
export function find(within: ParentNode, selector: string, kind: Kind<Element> = HTMLElement) {
  const found = within.querySelector(selector);
  return required(found instanceof kind ? found : null, selector);
}

export function findAll<T extends Element = HTMLElement>(
  within: ParentNode,
  selector: string,
): T[] {
  return [...within.querySelectorAll<T>(selector)];
}

/** Returns a `data-` attribute that the markup must have. */
export function dataOf(part: HTMLElement, name: string): string {
  return required(part.dataset[name], `data-${name}`);
}

export function comesAfter(node: Node, earlier: Node): boolean {
  return Boolean(earlier.compareDocumentPosition(node) & Node.DOCUMENT_POSITION_FOLLOWING);
}

export function textNodesIn(root: Node): Text[] {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const texts: Text[] = [];
  while (walker.nextNode()) texts.push(walker.currentNode as Text);
  return texts;
}
