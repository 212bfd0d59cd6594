"""Pack Python, NumPy and wrmc for the page, and make them quick to start."""

import base64
import gzip
import io
import json
import tempfile
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .node import NodeError, run_bundle

# Parts of NumPy and wrmc that the page has no use for. Each costs time at every start.
LEFT_OUT = {"tests", "f2py", "_examples", "live", "_kernel", "_book"}
BYTECODE = Path(__file__).with_name("bytecode.py")


def script(files: Mapping[str, bytes]) -> str:
    """Return JavaScript that hands these files to the page."""
    packed = {
        name: base64.b64encode(gzip.compress(content, 6, mtime=0)).decode()
        for name, content in files.items()
    }
    return f"Object.assign(wrmc.files,{json.dumps(packed)});\n"


def package(files: Mapping[str, bytes]) -> bytes:
    """Return an archive of the files that the page needs."""
    return _zipped(
        {
            name: content
            for name, content in files.items()
            if name.endswith((".py", ".so")) and not LEFT_OUT.intersection(name.split("/"))
        }
    )


def with_bytecode(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Add compiled modules to the archives among Pyodide's files, if Node is here to make them."""
    compiled: dict[str, dict[str, str]] = {}
    with tempfile.TemporaryDirectory() as folder, suppress(NodeError, OSError):
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        run_bundle("precompile.cjs", given=BYTECODE.read_bytes(), folder=folder)
        compiled = json.loads(Path(folder, "compiled.json").read_bytes())
    result = dict(files)
    for archive, modules in compiled.items():
        decoded = {name: base64.b64decode(text) for name, text in modules.items()}
        result[archive] = _zipped(unzipped(files[archive]) | decoded)
    return result


def unzipped(archive: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """Return an archive that is not compressed: the browser unpacks gzip faster than Python."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()
