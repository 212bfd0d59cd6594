// Starts Pyodide from bytes that the page hands over, since file:// forbids fetching them.
const HOME = "/wrmc/";
const send = (kind, text) => postMessage({ kind, text });
const download = self.fetch.bind(self);

async function unpack(base64) {
  const packed = await download(`data:application/octet-stream;base64,${base64}`);
  return new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

function load(bytes) {
  const blob = new Blob([bytes], { type: "text/javascript" });
  return import(new FileReaderSync().readAsDataURL(blob));
}

async function start(packed) {
  send("status", "Unpacking Python…");
  const files = Object.fromEntries(
    await Promise.all(
      Object.entries(packed).map(async ([name, text]) => [name, await unpack(text)]),
    ),
  );
  self.fetch = async (address) => {
    const name = String(address.url ?? address)
      .split("/")
      .pop();
    if (!(name in files)) throw new TypeError("The page makes no outside request.");
    const type = name.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
    return new Response(files[name], { headers: { "Content-Type": type } });
  };

  send("status", "Starting Python…");
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => load(files[name])),
  );
  const python = await loadPyodide({ indexURL: `file://${HOME}`, createPyodideModule });

  send("status", "Loading NumPy and wrmc…");
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const name of ["numpy.zip", "wrmc.zip"]) {
    python.unpackArchive(files[name], "zip", { extractDir });
  }
  return python.pyimport("wrmc_site.worker.requests").handler(send);
}

let serve;
self.onmessage = async ({ data: { files, request } }) => {
  try {
    serve ??= await start(files);
    send("status", "Running…");
    serve(JSON.stringify(request));
    send("done");
  } catch (error) {
    send("failed", String(error));
  }
};
