// Swap in the pictures that Python drew for each slider position.
((script) => {
  const figure = script.parentElement;
  const inputs = [...figure.querySelectorAll("input")];
  const readout = figure.querySelector(".live-readout span");
  const shown = [];
  let layers, texts, tracks, sentences, sentenceAt, unpacking;

  async function unpack() {
    const binary = atob(script.dataset.pictures);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    [texts, tracks, [sentences, sentenceAt]] = await new Response(stream).json();
    layers = [...figure.querySelectorAll("[data-moves]")];
    figure.dataset.ready = "";
  }
  // The pictures are unpacked when the figure nears the screen, or a slider is wanted before that.
  const ready = () => (unpacking ??= unpack());
  const nearness = new IntersectionObserver(
    (changes) =>
      changes.some((change) => change.isIntersecting) && (nearness.disconnect(), ready()),
    { rootMargin: "50% 0px" },
  );
  nearness.observe(figure);
  figure.addEventListener("focusin", ready);

  function show(indices) {
    let position = 0;
    inputs.forEach((input, i) => {
      const [text, spoken] = texts[i][indices[i]];
      position = position * texts[i].length + indices[i];
      input.value = indices[i];
      input.setAttribute("aria-valuetext", spoken);
      input.style.setProperty("--at", indices[i] / input.max);
      input.previousElementSibling.textContent = text;
    });
    tracks.forEach(([looks, choices], i) => {
      if (shown[i] !== choices[position]) layers[i].innerHTML = looks[choices[position]];
      shown[i] = choices[position];
    });
    const sentence = sentences[sentenceAt[position]];
    if (readout && readout.textContent !== sentence) readout.textContent = sentence;
  }

  const start = inputs.map((input) => Number(input.defaultValue));
  let chosen = start;
  const follow = () => show((chosen = inputs.map((input) => input.valueAsNumber)));
  figure.addEventListener("input", () => (layers ? follow() : ready().then(follow)));
  // The prose describes the starting picture, so that is the one to print.
  addEventListener("beforeprint", () => layers && show(start));
  addEventListener("afterprint", () => layers && show(chosen));
  inputs.forEach((input) => (input.disabled = false));

  for (const button of figure.querySelectorAll(".live-play")) {
    const input = button.nextElementSibling.querySelector("input");
    let timer;
    const play = (on) => {
      clearInterval(timer);
      timer = on && setInterval(() => go(input.valueAsNumber + 1), button.value);
      button.textContent = on ? "Pause" : "Play";
      readout?.setAttribute("aria-live", on ? "off" : "polite");
    };
    const go = (place) => {
      input.value = place;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      if (input.value === input.max) play(false);
    };
    button.onclick = () => {
      if (!timer && input.value === input.max) go(0);
      play(!timer);
    };
    input.addEventListener("input", (event) => event.isTrusted && play(false));
    button.disabled = false;
  }
})(document.currentScript);
