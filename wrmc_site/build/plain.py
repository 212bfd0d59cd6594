"""Turn the notebook behind the download button into plain Markdown, which any viewer shows."""

import json
import re
from collections import Counter
from pathlib import Path

from sphinx.application import Sphinx

from .numbering import FRONT_MATTER, chapter_number

BLOCK = re.compile(
    r"^:::\{([\w:]+)\} ?([^\n]*)\n((?::\w+:[^\n]*\n)*)(.*?)^:::$", re.MULTILINE | re.DOTALL
)
EQUATION = re.compile(r"^( *)\$\$\n(.*?)\n *\$\$(?: *\((\S+)\))?$", re.MULTILINE | re.DOTALL)
ROLE = re.compile(r"\{(?:prf:ref|eq|ref)\}`([^`]+)`")
NEEDS = (
    "*To run this notebook, install the book's package with its extra `figures`: in a copy of "
    'the book\'s repository, `pip install ".[figures]"`.*'
)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", write_downloads)


def write_downloads(app: Sphinx, failure: Exception | None) -> None:
    if failure or app.builder.format != "html":
        return
    for docname in app.env.found_docs:
        source = Path(app.env.doc2path(docname))
        copy = Path(app.outdir, "_sources", f"{docname}.ipynb")
        if source.suffix == ".ipynb" and copy.exists():
            notebook = json.loads(source.read_bytes())
            cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
            texts = plain(["".join(cell["source"]) for cell in cells], chapter_number(docname))
            for place, (cell, text) in enumerate(zip(cells, texts, strict=True)):
                cell["source"] = text if place else f"{text}\n\n{NEEDS}"
            written = json.dumps(notebook, indent=1, ensure_ascii=False)
            copy.write_text(written, encoding="utf-8")
            write_script(copy, written)


def write_script(notebook: Path, text: str) -> None:
    """Put a notebook's text in a script beside it: a page in a folder can load nothing else."""
    script = f"wrmc.notebook = {json.dumps(text)};"
    notebook.with_suffix(".ipynb.js").write_text(script, encoding="ascii")


def plain(texts: list[str], chapter: str | None) -> list[str]:
    """Return a notebook's texts without MyST, numbered as on the page."""
    counts: Counter[str] = Counter()
    names: dict[str, str] = {}

    def number(kind: str) -> str:
        counts[kind] += 1
        return f"{chapter}.{counts[kind]}" if chapter else str(counts[kind])

    def equation(found: re.Match[str]) -> str:
        indent, formula, label = found.groups()
        tag = number("equation")
        names[label] = f"({tag})"
        return f"{indent}$$\n{formula} \\tag{{{tag}}}\n{indent}$$"

    def block(found: re.Match[str]) -> str:
        directive, title, options, body = (part.strip() for part in found.groups())
        kind = directive.removeprefix("prf:").capitalize()
        if kind == "Proof":
            return f"*Proof.* {body}\n\n∎"
        if kind == "Solution":
            title = f"Solution to {names[title]}"
        elif kind != "Admonition":
            name = f"{kind} {number(kind)}"
            names.update(dict.fromkeys(re.findall(r":label: (\S+)", options), name))
            title = f"{name} ({title})" if title else name
        if "dropdown" in options:
            return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"
        # Not a quotation, in which several viewers garble a displayed equation.
        return f"---\n\n**{title}**\n\n{body}\n\n---"

    texts = [BLOCK.sub(block, EQUATION.sub(equation, FRONT_MATTER.sub("", x))) for x in texts]
    texts = [ROLE.sub(lambda role: names.get(role[1], role[1]), text) for text in texts]
    return [re.sub(r"\A---\n\n|(?<=---\n\n)---\n\n", "", text) for text in texts]
