// The worker. It starts Pyodide from bytes that the page hands over, since file:// forbids fetching.
import type { Request, WorkerKind } from "../python/messages";
import type { PyodideModule } from "../python/pyodide";

declare const FileReaderSync: new () => { readAsDataURL(blob: Blob): string };

type Send = (kind: WorkerKind, text: string) => void;
type Serve = (request: string) => void;
type Files = Map<string, ArrayBuffer>;

const send: Send = (kind, text) => postMessage({ kind, text });
const download = self.fetch.bind(self);
let serve: Serve | undefined;

self.onmessage = async (
  event: MessageEvent<{ files: Record<string, string>; request: Request }>,
) => {
  try {
    serve ??= await start(event.data.files);
    send("status", "Running…");
    serve(JSON.stringify(event.data.request));
    send("done", "");
  } catch (error) {
    send("failed", String(error));
  }
};

async function start(packed: Record<string, string>): Promise<Serve> {
  send("status", "Unpacking Python…");
  const files: Files = new Map(await Promise.all(Object.entries(packed).map(unpack)));
  self.fetch = async (address) => answerFrom(files, address);

  send("status", "Starting Python…");
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    importFrom<PyodideModule>(fileOf(files, "pyodide.mjs")),
    importFrom<{ default: unknown }>(fileOf(files, "pyodide.asm.mjs")),
  ]);
  // Otherwise a set of strings would have a new order after each Stop.
  const env = { PYTHONHASHSEED: "0" };
  const python = await loadPyodide({ indexURL: "file:///wrmc/", createPyodideModule, env });

  send("status", "Loading NumPy and wrmc…");
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const name of ["numpy.zip", "wrmc.zip"])
    python.unpackArchive(fileOf(files, name), "zip", { extractDir });
  return python.pyimport<{ handler(send: Send): Serve }>("wrmc_site.worker.requests").handler(send);
}

async function unpack([name, base64]: [string, string]): Promise<[string, ArrayBuffer]> {
  const packed = await download(`data:application/octet-stream;base64,${base64}`);
  const bytes = packed.body?.pipeThrough(new DecompressionStream("gzip"));
  return [name, await new Response(bytes).arrayBuffer()];
}

function fileOf(files: Files, name: string): ArrayBuffer {
  const file = files.get(name);
  if (!file) throw new TypeError("The page makes no outside request.");
  return file;
}

function answerFrom(files: Files, address: RequestInfo | URL): Response {
  const url = address instanceof globalThis.Request ? address.url : String(address);
  const name = url.slice(url.lastIndexOf("/") + 1);
  const type = name.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
  return new Response(fileOf(files, name), { headers: { "Content-Type": type } });
}

function importFrom<Module>(source: ArrayBuffer): Promise<Module> {
  const blob = new Blob([source], { type: "text/javascript" });
  return import(new FileReaderSync().readAsDataURL(blob));
}
