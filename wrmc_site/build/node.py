"""Run one of the build's own scripts under Node, which a book can also do without."""

import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

BUNDLES = Path(__file__).with_name("bundles")
SECONDS = 300


class NodeError(Exception):
    """There is no Node, or it failed."""


def find_node() -> str | None:
    """Playwright brings a Node of its own, so a checkout always has one."""
    spec = find_spec("playwright")
    driver = spec and spec.origin and str(Path(spec.origin).with_name("driver"))
    return shutil.which("node") or (shutil.which("node", path=driver) if driver else None)


def run_bundle(name: str, *arguments: str, given: bytes, folder: str | None = None) -> bytes:
    """Return what a script prints when it reads `given`."""
    if not (node := find_node()):
        raise NodeError("there is no Node")
    command = [node, str(BUNDLES / name), *arguments]
    try:
        return subprocess.run(
            command, input=given, cwd=folder, capture_output=True, timeout=SECONDS, check=True
        ).stdout
    except subprocess.CalledProcessError as error:
        raise NodeError(f"Node failed:\n{error.stderr.decode(errors='replace')[-2000:]}") from error
    except (OSError, subprocess.TimeoutExpired) as error:
        raise NodeError(f"Node failed: {error}") from error
