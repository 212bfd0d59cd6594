"""The page's port and token. They are kept, so that a tab carries on after a restart."""

import contextlib
import json
import os
import re
import secrets
import socket
from pathlib import Path

from tornado.netutil import bind_sockets

LOOPBACK = "127.0.0.1"


def listen(out: Path, port: int | None) -> tuple[socket.socket, str]:
    """Return a socket at this port, or the last one, or else any that is free; and the token."""
    path = out / ".marking-address.json"
    last, token = _kept(path)
    wanted = last if port is None else port
    try:
        (listening,) = bind_sockets(wanted, LOOPBACK)
    except OSError as error:
        print(f"Port {wanted} cannot be used ({error.strerror}), so this takes another.")
        # Whatever has that port may be a second wrmc mark, whose tabs must be able to carry on.
        return bind_sockets(0, LOOPBACK)[0], token
    with contextlib.suppress(OSError), open(path, "w", encoding="ascii", opener=_private) as file:
        json.dump({"port": listening.getsockname()[1], "token": token}, file)
    return listening, token


def _kept(path: Path) -> tuple[int, str]:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        kept = json.loads(path.read_bytes())
        if kept["port"] in range(2**16) and re.fullmatch(r"[0-9a-f]{48}", kept["token"]):
            return int(kept["port"]), kept["token"]
    return 0, secrets.token_hex(24)


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
