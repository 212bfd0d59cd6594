"""Run the notebooks, several at a time, and hand them to Sphinx with their outputs.

Outputs are kept until a notebook's code, the wrmc package or an installed version changes.
The kernel runner and the command line do not count, since no chapter imports them.
"""

import hashlib
import json
import os
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging
from traitlets.config import Config

logger = logging.getLogger(__name__)

MAX_KERNELS = 4
CELL_SECONDS = 600
WIDGET = "application/vnd.jupyter.widget-view+json"
NOT_IMPORTED = {"_kernel", "cli.py", "__main__.py"}  # at the top of wrmc/
NOT_CODE = {"__pycache__", "README.md"}
KERNEL_SETTINGS = {
    "WRMC_STATIC": "1",
    # The cores go to the kernels, one each.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# Without this, each kernel prints a warning.
ENCRYPTED = Config({"KernelManager": {"transport_encryption": "auto"}})

Notebook = dict[str, Any]


class NotebookError(SphinxError):
    category = "Notebook error"


def setup(app: Sphinx) -> None:
    app.connect("env-get-outdated", every_page)
    app.connect("env-before-read-docs", run_notebooks)
    app.connect("source-read", insert_outputs)


def every_page(_app: Sphinx, env: BuildEnvironment, *_changes: set[str]) -> list[str]:
    """Sphinx cannot see that wrmc has changed, and reading a page again costs little."""
    return sorted(env.found_docs)


def run_notebooks(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    # Otherwise a first kernel would report, on stderr, that it is building the font cache.
    import_module("matplotlib.font_manager")
    software = _software_digest()
    paths = [Path(env.doc2path(docname)) for docname in docnames]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_KERNELS)) as pool:
        runs = [
            pool.submit(_refresh, path, _cache_file(app, path.stem), software)
            for path in paths
            if path.suffix == ".ipynb"
        ]
    if faults := [fault for run in runs for fault in run.result()]:
        raise NotebookError("\n\n".join(faults))


def insert_outputs(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix == ".ipynb":
        notebook = json.loads(source[0])
        cached = json.loads(_cache_file(app, path.stem).read_bytes())
        for cell, outputs in zip(_code_cells(notebook), cached["outputs"], strict=True):
            cell["outputs"] = outputs
        # State saved by JupyterLab would make the page fetch the widget manager.
        notebook["metadata"].pop("widgets", None)
        source[0] = json.dumps(notebook)


def _refresh(path: Path, cache: Path, software: str) -> list[str]:
    """Bring one notebook's cached outputs up to date, and return what went wrong."""
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    code = [cell["source"] for cell in _code_cells(notebook)]
    key = hashlib.sha256(json.dumps([software, code]).encode()).hexdigest()
    if cache.exists() and json.loads(cache.read_bytes())["key"] == key:
        logger.info("%s: unchanged", path.name)
        return []

    start = time.perf_counter()
    client = NotebookClient(
        notebook,
        timeout=CELL_SECONDS,
        kernel_name="python3",
        config=ENCRYPTED,
        shutdown_kernel="immediate",
    )
    # On Windows, only a selector loop can watch a kernel's sockets.
    ensure_event_loop(prefer_selector_loop=True)
    try:
        client.execute(cwd=path.parent, env=os.environ | KERNEL_SETTINGS)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        return [f"{path.name}: {error}"]
    logger.info("%s: ran in %.0f s", path.name, time.perf_counter() - start)
    if faults := _faults(notebook):
        return [f"{path.name}, {fault}" for fault in faults]

    outputs = [cell["outputs"] for cell in _code_cells(notebook)]
    cache.parent.mkdir(parents=True, exist_ok=True)
    # An interrupted build must not leave half a file.
    draft = cache.with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps({"key": key, "outputs": outputs}), encoding="utf-8")
    draft.replace(cache)
    return []


def _faults(notebook: Notebook) -> list[str]:
    faults = []
    for number, cell in enumerate(notebook["cells"], start=1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                faults.append(f"cell {number} wrote to stderr:\n{output['text']}")
            elif output["output_type"] == "error":
                faults.append(f"cell {number} shows a traceback: {output['evalue']}")
            elif WIDGET in output.get("data", {}):
                faults.append(f"cell {number} shows a widget, which a page cannot: use wrmc.live.")
    return faults


def _software_digest() -> str:
    versions = sorted({f"{package.name} {package.version}" for package in distributions()})
    digest = hashlib.sha256(json.dumps([versions, KERNEL_SETTINGS]).encode())
    spec = find_spec("wrmc")
    if spec is None:
        raise NotebookError("wrmc is not installed. Run: pip install -r requirements.txt")
    for folder in spec.submodule_search_locations or []:
        for path in sorted(Path(folder).rglob("*")):
            parts = path.relative_to(folder).parts
            if path.is_file() and NOT_CODE.isdisjoint(parts) and parts[0] not in NOT_IMPORTED:
                digest.update(os.fsencode(path) + path.read_bytes())
    return digest.hexdigest()


def _cache_file(app: Sphinx, name: str) -> Path:
    return Path(app.outdir).parent / ".outputs" / f"{name}.json"


def _code_cells(notebook: Notebook) -> list[dict[str, Any]]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
