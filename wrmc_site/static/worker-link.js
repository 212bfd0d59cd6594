// Hands requests to Python, one at a time. Nothing of it loads before the first.
{
  const folder = new URL(".", document.currentScript.src);
  const queue = [];
  let worker, loading, isSpent;

  const load = (name) => wrmc.load(new URL(name, folder));

  async function begin() {
    const [job] = queue;
    if (!job) return;
    let files;
    if (!worker) {
      job.hear("status", "Loading Python, which takes a few seconds…");
      try {
        await (loading ??= Promise.all(["pyodide.js", "package.js"].map(load)));
        if (job !== queue[0]) return; // It was stopped meanwhile.
        // From file://, only a data: address can start a worker.
        const address = `data:text/javascript,${encodeURIComponent(wrmc.worker)}`;
        worker = new Worker(address, { type: "module" });
      } catch (error) {
        loading = null;
        if (job === queue[0]) fail(error.message);
        return;
      }
      worker.onerror = (event) => fail(event.message ?? "This browser could not start it.");
      worker.onmessage = ({ data: { kind, text } }) => {
        if (kind === "failed") fail(text);
        else if (kind === "done") finish();
        // Memory that Python has taken goes back only when its worker ends.
        else if (kind === "restart") isSpent = true;
        else queue[0].hear(kind, text);
      };
      files = wrmc.files;
    }
    worker.postMessage({ files, request: job.request });
  }

  function finish() {
    const job = queue.shift();
    if (isSpent) discardWorker();
    begin();
    queue.slice(1).forEach(sayWaiting);
    job?.hear("done");
  }

  function discardWorker() {
    if (worker) worker.onmessage = worker.onerror = null;
    worker?.terminate();
    worker = isSpent = null;
  }

  function fail(reason) {
    discardWorker();
    queue[0]?.hear("error", `Python has stopped. Run starts it again. ${reason.slice(0, 300)}`);
    finish();
  }

  function sayWaiting(job) {
    const { cell } = queue[0];
    job.hear(
      "status",
      cell ? `Waiting for \x02${cell}\x1fanother cell\x03…` : "Waiting for Python…",
    );
  }

  // `hear(kind, text)` gets each piece of output, and last "done". Returns a function that stops.
  wrmc.ask = (request, hear, cell) => {
    const job = { request, hear, cell };
    if (queue.push(job) === 1) begin();
    else sayWaiting(job);
    return () => {
      const place = queue.indexOf(job);
      if (place < 0) return;
      hear("stopped", "Stopped.");
      if (place > 0) return queue.splice(place, 1)[0].hear("done");
      discardWorker();
      finish();
    };
  };

  // In an image, a picture can run no script.
  wrmc.picture = (svg) => {
    const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    const alt = drawing.getAttribute("aria-label") ?? "A picture";
    // With its size known at once, a new picture does not move the page.
    const [width, height] = ["width", "height"].map((side) => Number(drawing.getAttribute(side)));
    return wrmc.element("img", {
      alt,
      ...(width && height ? { width, height } : {}),
      src: `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed())}`,
    });
  };
}
