// The build writes a block's buttons from buttons.json. The types come from the same list, so a
// button that has no action, or an action that has no button, does not compile.
import type BUTTONS from "../../wrmc_site/templates/buttons.json";
import { findAll } from "../shared/dom";
import type { Draft } from "../store/draft";

type Group = "code" | "written";
type Name<G extends Group> = keyof (typeof BUTTONS)[G];

export type Actions<G extends Group> = Record<Name<G>, () => void>;
/** A block has only some of its group's buttons. */
export type Buttons<G extends Group> = Partial<Record<Name<G>, HTMLButtonElement>>;

export function connectButtons<G extends Group>(block: Element, actions: Actions<G>): Buttons<G> {
  const buttons: Buttons<G> = {};
  for (const button of findAll<HTMLButtonElement>(block, ".run-bar button[name]")) {
    const name = button.name as Name<G>;
    if (!(name in actions))
      throw new Error(`The button "${button.name}" has no action. Run: python tasks.py bundle`);
    button.onclick = actions[name];
    buttons[name] = button;
  }
  return buttons;
}

export function labelUndo(button: HTMLButtonElement | undefined, draft: Draft): void {
  if (!button) return;
  button.hidden = !draft.erased;
  button.textContent = draft.text === draft.original ? "Undo" : "Earlier version";
}
