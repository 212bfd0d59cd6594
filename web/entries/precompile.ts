// For the build, under Node: node precompile.cjs < bytecode.py
// In a folder that holds Pyodide and numpy.zip, it runs that script in Pyodide, and writes what its
// function `compiled` returns to compiled.json.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { PyodideModule } from "../python/pyodide";

async function main(): Promise<void> {
  const { loadPyodide }: PyodideModule = await import(pathToFileURL("pyodide.mjs").href);
  const script = readFileSync(0, "utf-8");
  const python = await loadPyodide();
  python.unpackArchive(new Uint8Array(readFileSync("numpy.zip")), "zip", { extractDir: "/numpy" });
  python.runPython(script);
  writeFileSync("compiled.json", python.runPython("compiled()"));
}

void main();
