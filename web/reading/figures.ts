// Gives each figure a link that restores its sliders, and a full-screen view.
import { announceInput, button } from "../shared/controls";
import { dataOf, find, findAll, required } from "../shared/dom";
import { FIGURE_WIDTHS, fit } from "../shared/fit";
import { typesetting } from "../shared/mathjax";

/** A link names values and not places, so that it outlasts a finer slider. */
interface Slider {
  input: HTMLInputElement;
  values: string[];
}

export function startFigures(): void {
  for (const figure of findAll(document, ".book-figure")) {
    const caption = find(figure, "figcaption");
    const link = find(caption, "a", HTMLAnchorElement);
    const sliders = findAll<HTMLInputElement>(figure, "input").map((input): Slider => ({
      input,
      values: JSON.parse(dataOf(input, "values")),
    }));
    const updateLink = () => (link.href = `?${queryOf(sliders)}#${figure.id}`);
    caption.append(copyButton(link), fullScreenButton(figure));
    figure.addEventListener("input", updateLink);
    updateLink();
    if (location.hash === `#${figure.id}`) followLink(figure, sliders);
  }
}

function queryOf(sliders: Slider[]): URLSearchParams {
  return new URLSearchParams(
    sliders.map(({ input, values }) => [input.name, String(values[input.valueAsNumber])]),
  );
}

function followLink(figure: HTMLElement, sliders: Slider[]): void {
  const query = new URLSearchParams(location.search);
  for (const { input, values } of sliders) {
    const place = values.findIndex((value) => value === query.get(input.name));
    if (place >= 0) input.valueAsNumber = place;
  }
  if (sliders[0]) announceInput(sliders[0].input); // the figure then reads them all
  addEventListener("load", async () => {
    await typesetting();
    figure.scrollIntoView({ behavior: "instant" });
  });
}

function copyButton(link: HTMLAnchorElement): HTMLElement {
  const copy = button("Copy link", async () => {
    history.replaceState(null, "", link.href);
    try {
      await navigator.clipboard.writeText(link.href);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "See the address bar";
    }
    setTimeout(() => (copy.textContent = "Copy link"), 2500);
  });
  copy.ariaLive = "polite";
  return copy;
}

// The class "enlarged" does the work, since some phones have no full screen for an element.
function fullScreenButton(figure: HTMLElement): HTMLElement {
  const cell = required(figure.parentElement, "a figure's cell");
  const frame = find(figure, ".cell_output");
  const content = () => find(frame, ".output:has(.live-picture)");
  const refit = () => fit(content(), frame, FIGURE_WIDTHS);
  const resizing = new ResizeObserver(refit);
  const isLarge = () => figure.matches(".enlarged");

  function setLarge(large: boolean) {
    if (large === isLarge()) return;
    // The page keeps its length, and so its place, while the figure is out of it.
    cell.style.minHeight = large ? `${cell.offsetHeight}px` : "";
    figure.classList.toggle("enlarged", large);
    toggle.textContent = large ? "Close" : "Full screen";
    if (large) {
      refit();
      resizing.observe(frame);
      figure.requestFullscreen?.().catch(() => {});
    } else {
      resizing.disconnect();
      content().removeAttribute("style");
      if (document.fullscreenElement === figure) void document.exitFullscreen();
    }
  }

  const toggle = button("Full screen", () => setLarge(!isLarge()));
  figure.addEventListener("fullscreenchange", () => document.fullscreenElement || setLarge(false));
  addEventListener("keydown", (event) => event.key === "Escape" && setLarge(false));
  return toggle;
}
