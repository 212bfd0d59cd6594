"""A private JupyterLab on the loopback interface, for the tests and the benchmark."""

import json
import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page

from tests.support.paths import ROOT

PATIENCE = 120  # seconds

SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext"


class Lab:
    """The server's address, and the folder whose notebooks it serves."""

    def __init__(self, url: str, token: str, folder: Path) -> None:
        self.url, self.token, self.folder = url, token, folder

    def write(self, name: str, cells: list[str]) -> None:
        """Save a notebook of code cells."""
        blank: dict[str, object] = {"cell_type": "code", "execution_count": None}
        blank |= {"metadata": {}, "outputs": []}
        notebook = {
            "cells": [blank | {"id": f"cell-{i}", "source": code} for i, code in enumerate(cells)],
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
            "nbformat": 4,
            "nbformat_minor": 5,
        }
        (self.folder / name).write_text(json.dumps(notebook), encoding="utf-8")

    @contextmanager
    def run(self, browser: Browser, name: str) -> Iterator[Page]:
        """Open a notebook, and run all its cells."""
        with browser.new_context(viewport={"width": 1366, "height": 1000}) as context:
            context.set_default_timeout(PATIENCE * 1000)
            page = context.new_page()
            workspace = Path(name).stem
            page.goto(f"{self.url}lab/workspaces/{workspace}/tree/{name}?token={self.token}")
            page.wait_for_function(f"{SESSION}?.session?.kernel?.status === 'idle'")
            page.locator("#jupyterlab-splash").wait_for(state="detached")
            command(page, "notebook:run-all-cells")
            yield page
            page.evaluate(f"{SESSION}.shutdown()")


def command(page: Page, name: str, **arguments: str) -> None:
    """Run one of JupyterLab's commands to its end."""
    script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
    page.evaluate(script, [name, arguments])


@contextmanager
def running_lab(scratch: Path) -> Iterator[Lab]:
    """Serve an empty folder inside `scratch`, apart from the user's own Jupyter settings."""
    folder = scratch / "notebooks"
    folder.mkdir()
    for plugin, values in SETTINGS.items():
        path = scratch / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    token = secrets.token_hex(16)
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTER_CONFIG_DIR": str(scratch / "config"),
        "JUPYTER_DATA_DIR": str(scratch / "data"),
        "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(scratch / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(scratch / "workspaces"),
        "IPYTHONDIR": str(scratch / "ipython"),
        "PYTHONPATH": str(ROOT),
        "WRMC_STATIC": "",
    }
    options = [
        *("--no-browser", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    log = scratch / "server.log"
    with log.open("wb") as output:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=folder,
            env=environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        yield Lab(_address(server, scratch / "runtime", log), token, folder)
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def _address(server: subprocess.Popen[bytes], runtime: Path, log: Path) -> str:
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for file in runtime.glob("jpserver-*.json"):
            if (text := file.read_text(encoding="utf-8")).endswith("}"):
                return str(json.loads(text)["url"])
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text('utf-8', 'replace')}")
