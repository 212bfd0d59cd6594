// The box that finds a student. Each is shown with their ids, which tell namesakes apart.
import { element, findAll } from "../../shared/dom";
import type { Controller } from "../controller";
import type { Person, Student } from "../people";
import { idsOf, plain, search } from "../search";
import { button } from "./drawing";
import { searchParts } from "./parts";

const MOST_SHOWN = 30;
const { whole, box, found } = searchParts;

const about = (person: Person) => [person.name, element("small", {}, idsOf(person).join(" · "))];

function choose(controller: Controller, student: Student) {
  box.value = "";
  found.hidden = true;
  controller.go({ student, question: controller.place.question });
}

function showFound(controller: Controller) {
  const { students, absent } = search(controller.marks.people, box.value);
  const lines = [
    ...students.map((student) => button(() => choose(controller, student), ...about(student))),
    ...absent.map((person) => element("p", {}, "Handed in nothing: ", ...about(person))),
  ];
  found.replaceChildren(...lines.slice(0, MOST_SHOWN));
  const more = lines.length - MOST_SHOWN;
  if (more > 0) found.append(element("p", {}, `${more} more. Type more of the name.`));
  if (!lines.length) found.append(element("p", {}, "Nobody has that name or id."));
  found.hidden = !plain(box.value).trim();
}

function chooseOrEnterList(controller: Controller) {
  if (box.value.trim()) {
    showFound(controller);
    const { meant } = search(controller.marks.people, box.value);
    if (meant) return choose(controller, meant);
  }
  found.querySelector("button")?.focus();
}

function moveFocus(from: EventTarget | null, by: number) {
  const stops = [box, ...findAll(found, "button")];
  stops[stops.findIndex((stop) => stop === from) + by]?.focus();
}

function leave(controller: Controller) {
  box.value = "";
  controller.boxes.focus();
}

export function listenToSearch(controller: Controller) {
  box.oninput = () => showFound(controller);
  box.onfocus = () => showFound(controller);
  // The focus stays in the box, or the list would close before a click had landed.
  found.onmousedown = (event) => event.preventDefault();
  whole.addEventListener("focusout", ({ relatedTarget }) => {
    const staysInside = relatedTarget instanceof Node && whole.contains(relatedTarget);
    if (!staysInside) found.hidden = true;
  });
  whole.onkeydown = (event) => {
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => moveFocus(event.target, 1),
      ArrowUp: () => moveFocus(event.target, -1),
      Escape: () => leave(controller),
      Enter: event.target === box ? () => chooseOrEnterList(controller) : undefined,
    };
    const action = actions[event.key];
    if (!action || event.isComposing) return;
    event.preventDefault();
    action();
  };
}
