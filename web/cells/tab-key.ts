// In an editor Tab indents. It must still never trap a reader who has only a keyboard.
import { element } from "../shared/dom";

let isTabDown = false;

/** Call it before any editor is made, since the Tab that reaches one comes first. */
export function watchTabKey(): void {
  addEventListener("keydown", noteKey, true);
  addEventListener("keyup", noteKey, true);
  addEventListener("pointerdown", noteKey, true);
}

function noteKey(event: Event): void {
  isTabDown = event.type === "keydown" && (event as KeyboardEvent).key === "Tab";
}

/**
 * Returns whether Tab should now indent. It moves on instead after Escape, and for a reader who is
 * passing through the page by Tab and has not yet pressed another key here.
 */
export function tabIndents(editor: HTMLElement, content: HTMLElement): () => boolean {
  const hint = element("small", { className: "tab-hint", id: `tab-hint-${++editors}` });
  let indents = true;
  function set(value: boolean) {
    indents = value;
    hint.textContent = indents ? "Tab indents. To leave, press Esc and then Tab." : "Tab leaves.";
  }
  content.addEventListener("focus", () => set(!isTabDown));
  content.addEventListener("pointerdown", () => set(true));
  content.addEventListener("input", () => set(true));
  content.addEventListener("keydown", ({ key }) => {
    if (key !== "Tab" && key !== "Shift") set(key !== "Escape");
  });
  content.setAttribute("aria-describedby", hint.id);
  editor.append(hint);
  set(true);
  return () => indents;
}

let editors = 0;
