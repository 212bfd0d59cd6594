// For the build, under Node: node typeset.cjs MATHJAX_FOLDER < formulas.json
// It reads a list of [TeX, whether it is displayed], and writes their SVG and the glyphs' outlines.
import { readFileSync } from "node:fs";
import { join } from "node:path";

interface Typesetter {
  tex2svg(tex: string, options: { display: boolean }): unknown;
  startup: {
    adaptor: { innerHTML(node: unknown): string };
    output: { fontCache: { getCache(): unknown } };
  };
}

const mathjax: { init(settings: object): Promise<Typesetter> } = require(
  join(String(process.argv[2]), "node-main.js"),
);

void mathjax
  .init({
    loader: { load: ["input/tex-full", "output/svg"] },
    // An unknown command is then an error.
    tex: { packages: { "[-]": ["noundefined"] } },
    svg: { fontCache: "global" },
  })
  .then(({ tex2svg, startup: { adaptor, output } }) => {
    const formulas: [tex: string, display: boolean][] = JSON.parse(readFileSync(0, "utf-8"));
    const drawn = formulas.map(([tex, display]) => adaptor.innerHTML(tex2svg(tex, { display })));
    const glyphs = adaptor.innerHTML(output.fontCache.getCache());
    process.stdout.write(JSON.stringify({ drawn, glyphs }));
  });
