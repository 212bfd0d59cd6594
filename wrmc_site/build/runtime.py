"""Put Python and the editor into the site, as scripts, since file:// can load nothing else."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from importlib import resources
from pathlib import Path, PurePosixPath

from sphinx.application import Sphinx
from sphinx.util import logging

from . import downloads, licences, packing
from .node import BUNDLES, find_node

logger = logging.getLogger(__name__)

HERE = Path(__file__).parent
PINS = json.loads((HERE / "pins.json").read_bytes())
RECIPE = ("pins.json", "packing.py", "bytecode.py", "bundles/precompile.cjs")


def setup(app: Sphinx) -> None:
    app.add_config_value("wrmc_runs_in_page", default=True, rebuild="env")
    app.connect("builder-inited", write_runtime)


def write_runtime(app: Sphinx) -> None:
    if app.builder.format != "html":
        app.config.wrmc_runs_in_page = False
        return
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    notices: dict[str, bytes] = {}
    try:
        if app.config.wrmc_runs_in_page:
            notices = _write_scripts(static)
    except downloads.DownloadError as error:
        app.config.wrmc_runs_in_page = False
        # Not a warning, which would fail the build.
        message = f"The pages have no Run buttons, because {error}.\nMend that, and build again."
        logger.info(message)
        app.connect("build-finished", lambda *_: logger.info("\n%s", message))
    (static / "licences.txt").write_text(licences.collect(notices), encoding="utf-8")


def _write_scripts(static: Path) -> dict[str, bytes]:
    """Write the scripts, and return the licences that came with their sources."""
    (python,) = downloads.npm_files(PINS["python"]).values()
    editor = downloads.npm_files(PINS["editor"])
    numpy = packing.unzipped(downloads.wheel(*PINS["numpy"].values()))
    _write(static / "pyodide.js", _runtime(python, numpy))
    worker = json.dumps((BUNDLES / "worker.js").read_text(encoding="utf-8"))
    sources = {"wrmc_site/__init__.py": b""} | _sources("wrmc") | _sources("wrmc_site.worker")
    ours = packing.script({"wrmc.zip": packing.package(sources)})
    _write(static / "package.js", f"{ours}wrmc.worker={worker};")
    _write(static / "codemirror.js", _bundled(editor))
    # markdown-it's one script holds the other packages, of which only the licences are fetched.
    preview = downloads.npm_files(PINS["preview"])
    (script,) = (x for files in preview.values() for name, x in files.items() if ".js" in name)
    _write(static / "markdown-it.js", script.decode())

    notices = {
        package: text
        for package, files in (editor | preview).items()
        for name, text in files.items()
        if name.startswith("LICENSE")
    }
    return notices | {name: text for name, text in numpy.items() if ".dist-info/licenses/" in name}


def _runtime(python: Mapping[str, bytes], numpy: Mapping[str, bytes]) -> str:
    """Return Pyodide and NumPy as a script. That takes some seconds, so it is cached."""
    recipe = [(HERE / name).read_bytes() for name in RECIPE]
    digest = hashlib.sha256(repr([recipe, find_node()]).encode()).hexdigest()
    cached = downloads.cache_folder() / f"{digest}.js"
    with suppress(OSError):
        return cached.read_text(encoding="utf-8")
    script = packing.script(packing.with_bytecode({**python, "numpy.zip": packing.package(numpy)}))
    with suppress(OSError):
        _write(cached, script)
    return script


def _sources(package: str) -> dict[str, bytes]:
    folder = Path(str(resources.files(package)))
    place = PurePosixPath(*package.split("."))
    return {
        str(place / path.relative_to(folder).as_posix()): path.read_bytes()
        for path in sorted(folder.rglob("*.py"))
    }


def _bundled(packages: Mapping[str, Mapping[str, bytes]]) -> str:
    """Join CommonJS modules for web/cells/editor.ts to load, so that building needs no Node."""
    modules = [
        f'"{name.rpartition("@")[0]}"(module, exports, require) {{\n{source.decode()}\n}},\n'
        for name, files in packages.items()
        for file, source in files.items()
        if file.endswith(".cjs")
    ]
    return f"// CodeMirror: see licences.txt.\nwrmc.modules = {{\n{''.join(modules)}}};\n"


def _write(path: Path, text: str) -> None:
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_text(text, encoding="utf-8", newline="\n")
    draft.replace(path)
