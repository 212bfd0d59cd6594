// "Present": entering and leaving a chapter's lecture, by the button, the keys or the address.
import { announceInput, button } from "../shared/controls";
import { find, findAll } from "../shared/dom";
import { typesetting } from "../shared/mathjax";
import { moveFor, type Focus } from "./keys";
import { ADDRESS, Stage } from "./stage";
import { lectureOf } from "./steps";

export function offerLecture(): void {
  let stage: Stage | undefined;

  async function present(step: string) {
    await typesetting();
    stage ??= new Stage(lectureOf(find(document, "article")), leave);
    if (!stage.isOpen) resetSliders();
    stage.open(step);
  }

  function leave() {
    stage?.close();
    if (document.fullscreenElement) void document.exitFullscreen();
    if (location.hash.startsWith(ADDRESS)) history.replaceState(null, "", location.pathname);
    start.focus({ preventScroll: true });
    stage?.step?.source.scrollIntoView({ behavior: "instant", block: "center" });
  }

  function followAddress() {
    if (location.hash.startsWith(ADDRESS)) void present(location.hash.slice(ADDRESS.length));
    else if (stage?.isOpen) {
      leave();
      document.getElementById(location.hash.slice(1))?.scrollIntoView({ behavior: "instant" });
    }
  }

  const start = button("Present", () => {
    document.documentElement.requestFullscreen?.().catch(() => {});
    history.pushState(null, "", `${ADDRESS}opening`); // so that Back leaves the lecture
    void present("opening");
  });
  start.className = "btn btn-sm present-button";
  find(document, ".article-header-buttons").prepend(start);

  addEventListener("keydown", (event) => {
    if (!stage?.isOpen || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") return leave();
    const move = moveFor(event.key, focusOf(event.target, stage));
    if (!move) return;
    event.preventDefault();
    stage.move(move);
  });
  // The browser keeps Escape to itself when it leaves the full screen.
  document.addEventListener("fullscreenchange", () => {
    if (stage?.isOpen && !document.fullscreenElement) leave();
  });
  for (const event of ["popstate", "hashchange", "DOMContentLoaded"])
    addEventListener(event, followAddress);
}

function focusOf(target: EventTarget | null, stage: Stage): Focus {
  if (target instanceof HTMLInputElement)
    return target === stage.pressed ? "dragged slider" : "slider";
  return target instanceof HTMLButtonElement ? "button" : "other";
}

// A question is about the figure as it starts, whatever the lecturer has tried.
function resetSliders(): void {
  for (const input of findAll<HTMLInputElement>(document, ".wrmc-live input")) {
    if (input.value === input.defaultValue) continue;
    input.value = input.defaultValue;
    announceInput(input);
  }
}
