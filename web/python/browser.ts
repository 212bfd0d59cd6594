// This page's Python: Pyodide in a worker, so that the page stays alive while it runs.
import { required } from "../shared/dom";
import { loadScript } from "../shared/page";
import { RequestQueue, type Runtime } from "./queue";

const bundle = required(document.currentScript?.getAttribute("src"), "its script's address");
const folder = new URL(".", new URL(bundle, location.href));

const pyodide: Runtime = {
  load: () =>
    Promise.all(["pyodide.js", "package.js"].map((name) => loadScript(new URL(name, folder)))),

  start(hear) {
    // From a folder, only a data: address can start a worker.
    const source = encodeURIComponent(required(wrmc.worker, "Python's worker"));
    const worker = new Worker(`data:text/javascript,${source}`, { type: "module" });
    worker.onerror = (event) => hear("failed", event.message ?? "This browser could not start it.");
    worker.onmessage = ({ data }) => hear(data.kind, data.text);
    let files: typeof wrmc.files | undefined = wrmc.files;
    return {
      send(request) {
        worker.postMessage({ files, request });
        files = undefined; // they are large, and needed only once
      },
      end() {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
      },
    };
  },
};

export const python = new RequestQueue(pyodide);
