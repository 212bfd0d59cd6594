// Says at once that the browser will not keep the reader's work, and asks before it is lost.
import { element } from "../shared/dom";
import { onSave, store } from "./browser";
import { hasUnsavedPhotos } from "./photos";

export function warnOfUnsavedWork(kind: "chapter" | "assignment"): void {
  const isAssignment = kind === "assignment";
  const cause = store.lasting
    ? "This browser's storage is full, or was refused, so your latest work is not saved."
    : "This browser refuses storage, so your work is not saved.";
  const rescue = isAssignment ? "use “Download my notebook”" : "download this chapter";
  const words = `${cause} Before you close the page, ${rescue}.`;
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
