// Written into each figure of wrmc.live, so that the figure works wherever its HTML is shown.
// It swaps in the pictures that Python drew for each position of the sliders.
import { announceInput } from "../shared/controls";
import { dataOf, find, findAll, required } from "../shared/dom";

/** The different looks of something, and which of them it has at each position of all the sliders. */
type Track = [looks: string[], lookAt: number[]];
type SliderLabels = [shown: string, spoken: string][];
/** As wrmc/live/markup.py packs them. */
type Pictures = [labels: SliderLabels[], layers: Track[], sentences: Track];

const script = required(document.currentScript, "its script") as HTMLScriptElement;
const figure = required(script.parentElement, "its figure");
const inputs = findAll<HTMLInputElement>(figure, "input");
const readout = figure.querySelector(".live-readout span");
const start = inputs.map((input) => Number(input.defaultValue));
const shownLooks: (string | undefined)[] = [];
let chosen = start;
let layers: Element[] = [];
let pictures: Pictures | undefined;
let unpacking: Promise<void> | undefined;

async function unpack(): Promise<void> {
  const binary = atob(dataOf(script, "pictures"));
  const bytes = new Uint8Array(binary.length);
  for (let place = 0; place < binary.length; place++) bytes[place] = binary.charCodeAt(place);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  pictures = await new Response(stream).json();
  layers = findAll(figure, "[data-moves]");
  figure.dataset.ready = "";
}

const ready = () => (unpacking ??= unpack());

/** `places` has the place of each slider. */
function show(places: number[]): void {
  if (!pictures) return;
  const [labels, tracks, sentences] = pictures;
  let position = 0;
  for (const [number, input] of inputs.entries()) {
    const place = places[number] ?? 0;
    const own = labels[number] ?? [];
    position = position * own.length + place;
    showSlider(input, place, own);
  }
  for (const [number, layer] of layers.entries()) {
    const look = lookOf(tracks[number], position);
    if (shownLooks[number] !== look) layer.innerHTML = look;
    shownLooks[number] = look;
  }
  const sentence = lookOf(sentences, position);
  if (readout && readout.textContent !== sentence) readout.textContent = sentence;
}

function lookOf(track: Track | undefined, position: number): string {
  const [looks = [], lookAt = []] = track ?? [];
  return looks[lookAt[position] ?? 0] ?? "";
}

function showSlider(input: HTMLInputElement, place: number, labels: SliderLabels): void {
  const [shown = "", spoken = ""] = labels[place] ?? [];
  input.valueAsNumber = place;
  input.ariaValueText = spoken;
  input.style.setProperty("--at", String(place / Number(input.max)));
  required(input.previousElementSibling, "a slider's value").textContent = shown;
}

function followSliders(): void {
  chosen = inputs.map((input) => input.valueAsNumber);
  show(chosen);
}

/** A Play button's value is the milliseconds between two positions of the slider beside it. */
function startPlay(button: HTMLButtonElement): void {
  const input = find(required(button.nextElementSibling, "a slider"), "input", HTMLInputElement);
  let timer: number | undefined;

  function setPlaying(isPlaying: boolean) {
    clearInterval(timer);
    const advance = () => moveTo(input.valueAsNumber + 1);
    timer = isPlaying ? window.setInterval(advance, Number(button.value)) : undefined;
    button.textContent = isPlaying ? "Pause" : "Play";
    readout?.setAttribute("aria-live", isPlaying ? "off" : "polite");
  }
  function moveTo(place: number) {
    input.valueAsNumber = place;
    announceInput(input);
    if (input.value === input.max) setPlaying(false);
  }

  button.onclick = () => {
    if (!timer && input.value === input.max) moveTo(0);
    setPlaying(!timer);
  };
  input.addEventListener("input", (event) => event.isTrusted && setPlaying(false));
  button.disabled = false;
}

// The pictures are unpacked when the figure nears the screen, or a slider is wanted before that.
const nearness = new IntersectionObserver(
  (changes) => {
    if (!changes.some((change) => change.isIntersecting)) return;
    nearness.disconnect();
    void ready();
  },
  { rootMargin: "50% 0px" },
);
nearness.observe(figure);
figure.addEventListener("focusin", ready);
figure.addEventListener("input", () => (pictures ? followSliders() : ready().then(followSliders)));
// The prose describes the starting picture, so that is the one to print.
addEventListener("beforeprint", () => show(start));
addEventListener("afterprint", () => show(chosen));
for (const input of inputs) input.disabled = false;
findAll<HTMLButtonElement>(figure, ".live-play").forEach(startPlay);
