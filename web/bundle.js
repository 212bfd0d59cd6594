// Bundles each entry into the file that the Python packages ship. The bundles are committed, so that
// installing and building need no Node. This file is JavaScript, since Node 20 cannot run TypeScript.
//
//   --check   write nothing, and fail if a bundle is not what its sources give
//   --debug   keep the names and add a source map, for a browser's debugger
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";

const BUNDLES = {
  marking: "wrmc_grader/marking/page.js",
};

const isCheck = process.argv.includes("--check");
const isDebug = process.argv.includes("--debug");

for (const [entry, path] of Object.entries(BUNDLES)) {
  const { outputFiles } = await build({
    entryPoints: [`web/entries/${entry}.ts`],
    bundle: true,
    write: false,
    // From a folder, Chromium refuses to load a module.
    format: "iife",
    platform: path.endsWith(".cjs") ? "node" : "browser",
    target: "es2022",
    minify: !isDebug,
    sourcemap: isDebug && "inline",
    banner: { js: `// Generated from web/entries/${entry}.ts by "npm run bundle". Do not edit.` },
  });
  const text = outputFiles.map((file) => file.text).join("");
  if (existsSync(path) && readFileSync(path, "utf-8") === text) continue;
  if (isCheck) {
    console.error(`${path} is stale. Run: npm run bundle`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    console.log(`Wrote ${path}`);
  }
}
