// Says at once that the browser will not keep the reader's work, and asks before it is lost.
import { element } from "../shared/dom";
import { onSave, store } from "./browser";
import { hasUnsavedPhotos } from "./photos";
import { NO_ROOM } from "./revise";

const RESCUES = {
  chapter: "download this chapter",
  assignment: "use “Download my notebook”",
  workbench: "copy your numbers",
  "my-work": "use “Save my work”",
};

/** Takes the result of a change that the reader asked for, and hands it on. */
export function sayIfRefused(isDone: boolean): boolean {
  if (!isDone) alert(NO_ROOM);
  return isDone;
}

export function warnOfUnsavedWork(kind: keyof typeof RESCUES): void {
  const isAssignment = kind === "assignment";
  const cause = store.lasting
    ? "This browser's storage is full, or was refused, so your latest work is not saved."
    : "This browser refuses storage, so your work is not saved.";
  const words = `${cause} Before you close the page, ${RESCUES[kind]}.`;
  const warning = element("p", { className: "unsaved-warning", role: "alert" }, words);
  const isAtRisk = () => store.unsaved.size > 0 || hasUnsavedPhotos();

  function update() {
    // A student is told before they begin.
    const isNeeded = isAtRisk() || (isAssignment && !store.lasting);
    if (!isNeeded) warning.remove();
    else if (!warning.isConnected) document.body.append(warning);
  }

  onSave(update);
  addEventListener("beforeunload", (event) => {
    if (isAssignment && isAtRisk()) event.preventDefault();
  });
  update();
}
