// Each figure gets a link that restores its sliders, and a full-screen view.
for (const figure of document.querySelectorAll(".book-figure")) {
  const caption = figure.querySelector("figcaption");
  const anchor = caption.querySelector("a");
  // A link names values and not places, so that it outlasts a finer slider.
  const sliders = [...figure.querySelectorAll("input")].map((input) => ({
    input,
    values: JSON.parse(input.dataset.values),
  }));

  function updateLink() {
    const query = new URLSearchParams(
      sliders.map(({ input, values }) => [input.name, values[input.value]]),
    );
    anchor.href = `?${query}#${figure.id}`;
  }

  function followLink() {
    if (location.hash !== `#${figure.id}`) return;
    const query = new URLSearchParams(location.search);
    for (const { input, values } of sliders) {
      const place = values.indexOf(query.get(input.name));
      if (place >= 0) input.value = place;
    }
    sliders[0]?.input.dispatchEvent(new Event("input", { bubbles: true }));
    // Typesetting moves the page.
    addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      figure.scrollIntoView({ behavior: "instant" });
    });
  }

  const copy = wrmc.button("Copy link", async () => {
    history.replaceState(null, "", anchor.href);
    try {
      await navigator.clipboard.writeText(anchor.href);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "See the address bar";
    }
    setTimeout(() => (copy.textContent = "Copy link"), 2500);
  });
  copy.ariaLive = "polite";

  // The class does the work, since some phones have no full screen for an element.
  const frame = figure.querySelector(".cell_output");
  const content = frame.querySelector(".output:has(.live-picture)");
  const fitting = new ResizeObserver(() => wrmc.fit(content, frame, wrmc.FIGURE_WIDTHS));
  function enlarge(large) {
    if (large === figure.matches(".enlarged")) return;
    // The page keeps its length, and so its place, while the figure is out of it.
    figure.parentElement.style.minHeight = large ? `${figure.parentElement.offsetHeight}px` : "";
    figure.classList.toggle("enlarged", large);
    screen.textContent = large ? "Close" : "Full screen";
    if (large) {
      wrmc.fit(content, frame, wrmc.FIGURE_WIDTHS);
      fitting.observe(frame);
      figure.requestFullscreen?.().catch(() => {});
      return;
    }
    fitting.disconnect();
    content.removeAttribute("style");
    if (document.fullscreenElement === figure) document.exitFullscreen();
  }
  const screen = wrmc.button("Full screen", () => enlarge(!figure.matches(".enlarged")));
  figure.addEventListener("fullscreenchange", () => document.fullscreenElement || enlarge(false));
  addEventListener("keydown", (event) => event.key === "Escape" && enlarge(false));

  caption.append(copy, screen);
  figure.addEventListener("input", updateLink);
  updateLink();
  followLink();
}
