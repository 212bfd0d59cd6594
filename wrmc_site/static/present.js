// "Present": shows a chapter's lecture a step at a time. It reads and stores nothing.
{
  const { element } = wrmc;
  const ADDRESS = "#present/";
  const TEXT_WIDTHS = [520, 560, 600, 640, 680, 720, 780, 860, 960, 1100];
  const MOVES = {
    ArrowRight: 1,
    ArrowDown: 1,
    PageDown: 1,
    " ": 1,
    ArrowLeft: -1,
    ArrowUp: -1,
    PageUp: -1,
    Home: -Infinity,
    End: Infinity,
  };
  let steps, stage, place, lent, dragged;

  const heading = element("h2", { ariaLive: "polite" });
  const slide = element("div", { className: "lecture-slide" });
  const frame = element("div", { className: "lecture-frame" }, slide);
  const counter = element("span");

  function build() {
    steps = wrmc.lecture();
    const bar = element(
      "div",
      { className: "lecture-bar" },
      counter,
      wrmc.button("Back", () => show(place - 1)),
      wrmc.button("Next", () => show(place + 1)),
      wrmc.button("Leave", leave),
    );
    // With the article's classes, its style applies here too.
    const inner = element("div", { className: "bd-article" }, heading, frame, bar);
    stage = element(
      "div",
      {
        className: "lecture bd-content",
        role: "dialog",
        ariaLabel: "Lecture",
        ariaModal: "true",
        tabIndex: -1,
      },
      inner,
    );
    stage.onpointerdown = ({ target }) => (dragged = target);
    new ResizeObserver(fit).observe(frame);
  }

  function fit() {
    if (stage.isConnected) wrmc.fit(slide, frame, lent ? wrmc.FIGURE_WIDTHS : TEXT_WIDTHS);
  }

  // A figure is lent to the slide and not copied, so that it stays live.
  function giveBack() {
    lent?.gap.replaceWith(lent.figure);
    lent = null;
  }

  function show(next) {
    place = Math.max(0, Math.min(steps.length - 1, next));
    const step = steps[place];
    giveBack();
    heading.replaceChildren(...step.heading());
    slide.replaceChildren(...step.content);
    slide.classList.toggle("with-figure", Boolean(step.figure));
    if (step.figure) {
      lent = { figure: step.figure, gap: element("div") };
      lent.gap.style.height = `${step.figure.offsetHeight}px`;
      step.figure.replaceWith(lent.gap);
      slide.append(step.figure);
    }
    wrmc.drawFormulas(stage);
    counter.textContent = `${place + 1} of ${steps.length}`;
    history.replaceState(null, "", `${location.pathname}${ADDRESS}${step.name}`);
    if (!stage.contains(document.activeElement)) stage.focus();
    fit();
  }

  function setOpen(open) {
    for (const other of document.body.children) other.inert = open && other !== stage;
    document.documentElement.classList.toggle("presenting", open);
    if (open) document.body.append(stage);
    else stage.remove();
  }

  async function present(name) {
    await window.MathJax?.startup?.promise;
    if (!stage) build();
    if (!stage.isConnected) {
      // A question is about the figure as it starts, whatever the lecturer has tried.
      for (const input of document.querySelectorAll(".wrmc-live input")) {
        if (input.value === input.defaultValue) continue;
        input.value = input.defaultValue;
        input.dispatchEvent(new Event("input", { bubbles: true }));
      }
      setOpen(true);
    }
    show(steps.findIndex((step) => step.name === name));
  }

  function leave() {
    giveBack();
    setOpen(false);
    if (document.fullscreenElement) document.exitFullscreen();
    if (location.hash.startsWith(ADDRESS)) history.replaceState(null, "", location.pathname);
    button.focus({ preventScroll: true });
    steps[place].source.scrollIntoView({ behavior: "instant", block: "center" });
  }

  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (!stage?.isConnected || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "Escape") return leave();
    // A slider that was dragged keeps the focus, but must not take the clicker's keys.
    const isClicker = target === dragged && key.startsWith("Page");
    if (
      !(key in MOVES) ||
      (target.matches("input") && !isClicker) ||
      (key === " " && target.matches("button"))
    )
      return;
    event.preventDefault();
    show(place + MOVES[key]);
  });
  // The browser keeps Escape to itself when it leaves the full screen.
  document.addEventListener(
    "fullscreenchange",
    () => stage?.isConnected && !document.fullscreenElement && leave(),
  );

  function followAddress() {
    if (location.hash.startsWith(ADDRESS)) present(location.hash.slice(ADDRESS.length));
    else if (stage?.isConnected) {
      leave();
      document.getElementById(location.hash.slice(1))?.scrollIntoView({ behavior: "instant" });
    }
  }

  const button = wrmc.button("Present", () => {
    document.documentElement.requestFullscreen?.().catch(() => {});
    history.pushState(null, "", `${ADDRESS}opening`); // so that Back leaves the lecture
    present("opening");
  });
  button.className = "btn btn-sm present-button";
  document.querySelector(".article-header-buttons").prepend(button);
  addEventListener("popstate", followAddress);
  addEventListener("hashchange", followAddress);
  addEventListener("DOMContentLoaded", followAddress);
}
