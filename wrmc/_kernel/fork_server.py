"""Fork kernels from a process that has done their imports, which take half of a notebook's time.

Each is still a new process that has run nobody's code. Only Linux forks safely.
"""

import asyncio
import contextlib
import gc
import io
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

assert sys.platform == "linux"

IMPORTS = (
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "IPython.core.debugger",
    "matplotlib.pyplot",
    "wrmc.coursework",
    "wrmc._kernel.inside",
)


class ForkServer:
    def __init__(self, environment: Mapping[str, str]) -> None:
        self._lock = threading.Lock()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,  # Ctrl+C is for the grader, which then closes this
        )

    def fork(self, arguments: list[str], folder: str) -> int:
        """Start a kernel in this folder, and return its process id."""
        assert self._process.stdin
        assert self._process.stdout
        with self._lock, contextlib.suppress(OSError, ValueError):
            os.write(self._process.stdin.fileno(), json.dumps([arguments, folder]).encode() + b"\n")
            return int(self._process.stdout.readline())
        raise RuntimeError("it cannot import wrmc")

    def close(self) -> None:
        self._process.communicate()


class Forked(LocalProvisioner):
    """Jupyter's hold on a kernel that is the fork server's child and not ours."""

    fork_server: ForkServer

    @property
    def has_process(self) -> bool:
        return bool(self.pid)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:  # noqa: ANN401
        self.pid = self.fork_server.fork(cmd[cmd.index("-f") :], kwargs["cwd"])
        return self.connection_info

    async def poll(self) -> int | None:
        with contextlib.suppress(ProcessLookupError):
            if self.pid:
                os.kill(self.pid, 0)
                return None
        return 0

    async def wait(self) -> int:
        while await self.poll() is None:
            await asyncio.sleep(0.01)
        self.pid = None
        return 0

    async def send_signal(self, signum: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            if self.pid:
                os.killpg(self.pid, signum)

    async def kill(self, restart: bool = False) -> None:  # noqa: ARG002
        await self.send_signal(signal.SIGKILL)

    terminate = kill


def _draw_once() -> None:
    """matplotlib prepares its fonts and its parser of formulas at the first figure."""
    figure = import_module("matplotlib.figure").Figure()
    figure.subplots().semilogy([1, 100])
    figure.savefig(io.BytesIO(), format="png")


def _serve() -> None:
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # a kernel ends when its parent has
    with contextlib.redirect_stdout(sys.stderr):
        app, *_ = [import_module(name) for name in IMPORTS]
        _draw_once()
    gc.freeze()  # or each kernel would spend its time looking for garbage in all this
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # an ended kernel then leaves nothing behind
    for line in sys.stdin:
        if child := os.fork():
            print(child, flush=True)
            continue
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for stream in 0, 1:
            os.dup2(os.open(os.devnull, os.O_RDWR), stream)
        arguments, os.environ["IPYTHONDIR"] = json.loads(line)
        os.chdir(os.environ["IPYTHONDIR"])
        import_module("numpy.random").seed()
        app.launch_new_instance(arguments)
        return


if __name__ == "__main__":
    _serve()
