// What each key does, by where the focus is.
import type { Controller } from "./controller";
import { endsRun, isLetter } from "./letters";
import type { Remark } from "./remarks";

/** "own keys" is a part that has its own use for them: the dialog, the search or a menu. */
export type Focus = "mark" | "comment" | "progress" | "remarks" | "own keys" | "elsewhere";

export type KeyPress = Pick<
  KeyboardEvent,
  "key" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey" | "repeat" | "isComposing"
>;

export interface Situation {
  focus: Focus;
  /** The remark that has this key for its letter. */
  remark: Remark | undefined;
  isInMiddleOfMark: boolean;
  /** Whether a new grading has just taken the focus from the mark's box. */
  isInterrupted?: boolean;
}

export type Action =
  | "saveAndGoOn"
  | "goToUnmarked"
  | "previous"
  | "next"
  | "undo"
  | "dropMark"
  | "typeLetter"
  | "toggleRemark"
  | "newRemark"
  | "resumeAtComment"
  | keyof ViewActions;

/** The actions that change no mark, and need the document. */
export type ViewActions = Record<"search" | "scrollUp" | "scrollDown", () => void>;

type Keys = Record<string, Action>;
const ANYWHERE: Keys = { "/": "search", "+": "newRemark" };
const MOVES: Keys = { ArrowUp: "previous", ArrowDown: "next" };
const ON_PROGRESS: Keys = { ...ANYWHERE, ...MOVES, Enter: "goToUnmarked" };
const IN_MARK_BOX: Keys = {
  ...MOVES,
  Enter: "saveAndGoOn",
  Escape: "dropMark",
  PageUp: "scrollUp",
  PageDown: "scrollDown",
};

/** Gives nothing for a key that is left to the browser. */
export function actionFor(press: KeyPress, situation: Situation): Action | undefined {
  const { key, shiftKey } = press;
  const { focus } = situation;
  if (press.isComposing) return undefined;
  if (focus === "comment") return key === "Enter" && !shiftKey ? "saveAndGoOn" : undefined;
  if (focus === "own keys" || press.altKey) return undefined;
  if (press.ctrlKey || press.metaKey) {
    return key.toLowerCase() === "z" && !shiftKey ? "undo" : undefined;
  }
  if (focus === "progress") {
    const resumes = key === "Tab" && !shiftKey && situation.isInterrupted;
    return resumes ? "resumeAtComment" : ON_PROGRESS[key];
  }
  if (focus === "remarks" && situation.remark) return "toggleRemark";
  if (focus !== "mark") return ANYWHERE[key];
  if (isLetter(key)) return "typeLetter";
  // In the middle of a number, as in 3/4 or 2+1, these are slips and not commands.
  return IN_MARK_BOX[key] ?? (situation.isInMiddleOfMark ? undefined : ANYWHERE[key]);
}

export function handleKey(
  controller: Controller,
  view: ViewActions,
  press: KeyPress & { preventDefault(): void },
  focus: Focus,
) {
  if (!controller.isOpen) return;
  const { boxes, marks, place } = controller;
  const { key } = press;
  if (endsRun(key)) boxes.endLetterRun();
  const remark = marks.remarksFor(place.question).find((each) => each.key === key.toLowerCase());
  const { isInMiddleOfMark } = boxes;
  const isInterrupted = controller.interrupted !== undefined;
  const action = actionFor(press, { focus, remark, isInMiddleOfMark, isInterrupted });
  if (!action) return;
  press.preventDefault();
  // A key that is held down may scroll, but gives no mark.
  if (press.repeat && !/^(Arrow|Page)/.test(key)) return;
  const actions: Record<Action, () => void> = {
    ...view,
    saveAndGoOn: () => controller.saveAndGoOn(),
    goToUnmarked: () => controller.goToUnmarked(),
    previous: () => controller.step(-1),
    next: () => controller.step(1),
    undo: () => controller.undo(),
    dropMark: () => boxes.dropMark(),
    typeLetter: () => boxes.typeLetter(key, remark),
    toggleRemark: () => remark && boxes.toggle(remark),
    newRemark: () => controller.editRemark(),
    resumeAtComment: () => controller.resumeAtComment(),
  };
  actions[action]();
}
