"""The one function that the worker calls."""

import json
from collections.abc import Callable

from . import workbench
from .output import Send
from .session import Session


def handler(send: Send) -> Callable[[str], None]:
    """Return a function that serves a request from the page, and answers through `send`."""
    session = Session(send)

    def serve(text: str) -> None:
        ((kind, details),) = json.loads(text).items()
        if kind == "run":
            session.run(**details)
        elif kind == "slide":
            session.slide(**details)
        elif kind == "chain":
            send("chain", json.dumps(workbench.examine(**details)))
        else:
            from . import assignment  # a chapter need not wait for its imports

            if kind == "open":
                send("opened", json.dumps(assignment.open_notebook(**details)))
            else:
                assignment.check_notebook(details, send)

    return serve
