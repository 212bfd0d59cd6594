"""Compile the modules that a page imports at its start. Only Pyodide's own Python can do that.

The build never imports this file: `packing.py` hands its text to Pyodide, under Node.
"""

import base64
import json
import py_compile
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

NUMPY = "/numpy/"  # where web/entries/precompile.ts has unpacked it
NUMPY_PARTS = ("numpy.random", "numpy.fft", "numpy.ma")
STANDARD_MODULES = ("dataclasses", "dis", "fractions", "html", "textwrap")


def compiled() -> str:
    """Return JSON: for each archive, the bytecode to add to it, in base64, by file name."""
    sys.path.append(NUMPY.rstrip("/"))
    for name in *NUMPY_PARTS, *STANDARD_MODULES:
        import_module(name)
    numpy, standard = {}, {}
    modules: list[Any] = list(sys.modules.values())
    for module in modules:
        file = str(getattr(module, "__file__", ""))
        if file.endswith(".py") and file.startswith(NUMPY):
            numpy[module.__spec__.cached.removeprefix(NUMPY)] = _bytecode(file, module.__loader__)
        elif file.endswith(".py") and hasattr(module.__loader__, "archive"):
            standard[file.partition(".zip/")[2] + "c"] = _bytecode(file, module.__loader__)
    return json.dumps({"python_stdlib.zip": standard, "numpy.zip": numpy})


def _bytecode(file: str, loader: Any) -> str:  # noqa: ANN401
    source, result = Path("/tmp/module.py"), Path("/tmp/module.pyc")
    source.write_bytes(loader.get_data(file))
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), str(result), file, doraise=True, invalidation_mode=unchecked)
    return base64.b64encode(result.read_bytes()).decode()
