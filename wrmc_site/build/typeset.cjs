// Typesets formulas with MathJax: node typeset.cjs MATHJAX_FOLDER < formulas.json
// It reads a list of [TeX, whether it is displayed], and writes their SVG and the glyphs' outlines.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");

require(join(process.argv[2], "node-main.js"))
  .init({
    loader: { load: ["input/tex-full", "output/svg"] },
    // An unknown command is then an error.
    tex: { packages: { "[-]": ["noundefined"] } },
    svg: { fontCache: "global" },
  })
  .then(({ tex2svg, startup: { adaptor, output } }) => {
    const formulas = JSON.parse(readFileSync(0, "utf-8"));
    const drawn = formulas.map(([tex, display]) => adaptor.innerHTML(tex2svg(tex, { display })));
    const glyphs = adaptor.innerHTML(output.fontCache.getCache());
    process.stdout.write(JSON.stringify({ drawn, glyphs }));
  });
