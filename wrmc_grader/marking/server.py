"""Serve the marking page to this machine alone, and only to whoever has the token."""

import asyncio
import contextlib
import json
import secrets
import sys
import threading
import webbrowser
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.web import Application, HTTPError, RequestHandler

from wrmc._handouts.files import CourseError
from wrmc_grader.marking.address import LOOPBACK, listen
from wrmc_grader.marking.edits import RefusedError
from wrmc_grader.marking.markbook import Markbook
from wrmc_grader.pages.documents import kind_of
from wrmc_grader.pages.markup import STYLE, tag

# Only our own script runs: a submitted file is never served as one, nor as a page.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'"
)
INERT = "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'"
KINDS = {"": "text/html", "page.js": "text/javascript", "page.css": "text/css"}


class Guarded(RequestHandler):
    @property
    def markbook(self) -> Markbook:
        return self.settings["markbook"]  # type: ignore[no-any-return]

    def set_default_headers(self) -> None:
        self.set_header("Content-Security-Policy", POLICY)
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("Referrer-Policy", "no-referrer")
        self.set_header("Cache-Control", "no-store")

    def prepare(self) -> None:
        # In each address and in no cookie, which every other port of this machine would get.
        given = self.get_query_argument("token", "").encode()
        local = self.request.host_name in {LOOPBACK, "localhost"}
        if not (local and secrets.compare_digest(given, self.settings["token"].encode())):
            raise HTTPError(403, reason="Open the address that wrmc mark printed")

    def log_exception(self, kind: Any, error: Any, trace: Any) -> None:  # noqa: ANN401
        if not isinstance(error, HTTPError):
            super().log_exception(kind, error, trace)


class Page(Guarded):
    def get(self, name: str) -> None:
        text = files(__package__).joinpath(name or "page.html").read_text(encoding="utf-8")
        self.set_header("Content-Type", f"{KINDS[name]}; charset=utf-8")
        if name == "page.css":
            text = STYLE + text
        elif not name:
            text = text.replace("{token}", self.settings["token"])
        self.write(text)


class Entries(Guarded):
    """Every answer is the state of the marks, or an error."""

    def get(self, name: str) -> None:
        self._answer(self.markbook.people if name == "class" else self.markbook.state)

    def post(self, name: str) -> None:
        markbook = self.markbook
        actions = {"remarks": markbook.save_remark, "notes": markbook.dismiss}
        action = actions.get(name, markbook.save)
        self._answer(lambda: action(json.loads(self.request.body)))

    def _answer(self, action: Callable[[], dict[str, Any]]) -> None:
        try:
            self.write(action())
        except RefusedError as error:
            self._refuse(409, str(error))
        except (CourseError, OSError) as error:
            self._refuse(503, str(error))  # the page keeps what it sent, and tries again
        except (ValueError, LookupError, TypeError):
            self._refuse(400, "This is not a mark from the marking page.")

    def _refuse(self, status: int, reason: str) -> None:
        self.set_status(status)
        self.write({"error": reason})


class ClassPage(Guarded):
    def get(self) -> None:
        self.set_header("Content-Security-Policy", INERT)
        try:
            self.write(self.markbook.class_page())
        except (CourseError, OSError) as error:
            self.set_status(503)
            self.write(tag("p", str(error)))


class Stored(Guarded):
    def get(self, name: str) -> None:
        out = self.markbook.out.resolve()
        try:
            path = (out / name).resolve()
            data = path.read_bytes() if path.is_relative_to(out) and path.is_file() else None
        except (OSError, ValueError):
            data = None
        if data is None:
            raise HTTPError(404)
        folder, kind = path.relative_to(out).parts[0], kind_of(data)
        if (folder, path.suffix) == ("marking", ".json"):
            kind = "application/json"
        elif folder == "feedback":
            kind = "text/html; charset=utf-8"
        elif not kind:
            self.set_header("Content-Disposition", "attachment")
        self.set_header("Content-Type", kind or "application/octet-stream")
        # A browser's PDF viewer, which keeps the file apart from the page, refuses a sandbox.
        self.set_header(
            "Content-Security-Policy", "frame-ancestors 'self'" if "pdf" in kind else INERT
        )
        self.write(data)


def serve(out: Path, encoding: str | None, port: int | None, browser: bool) -> None:
    markbook = Markbook(out, encoding)
    markbook.state()  # a slip in marks.csv is better reported here
    with contextlib.suppress(KeyboardInterrupt):
        loop = asyncio.SelectorEventLoop if sys.platform == "win32" else None
        with asyncio.Runner(loop_factory=loop) as runner:
            runner.run(_serve(markbook, port, browser))
    markbook.watch_upload()
    print(f"\n{markbook.last_words()}")


async def _serve(markbook: Markbook, port: int | None, browser: bool) -> None:
    listening, token = listen(markbook.out, port)
    routes: list[Any] = [
        (r"/(class|entries|remarks|notes)", Entries),
        (r"/class\.html", ClassPage),
        (r"/((?:copies|marking|feedback)/.+)", Stored),
        (r"/(|page\.js|page\.css)", Page),
    ]
    application = Application(routes, markbook=markbook, token=token, log_function=lambda _: None)
    HTTPServer(application, max_body_size=2**20).add_socket(listening)
    address = f"http://{LOOPBACK}:{listening.getsockname()[1]}/?token={token}"
    print(f"The marking page is at\n\n    {address}\n\nPress Ctrl+C to stop.", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    while True:
        await asyncio.sleep(0.5)  # on Windows, Ctrl+C is noticed only when the loop wakes
        markbook.watch_upload()
