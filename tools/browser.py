"""Find and start an installed browser, so that Playwright downloads none."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

SETTING = "WRMC_BROWSER"
COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "microsoft-edge-stable",
    "msedge",
)
MACOS_APPS = ("Chromium", "Google Chrome", "Microsoft Edge")
WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
WINDOWS_PROGRAMS = (
    "Chromium/Application/chrome.exe",
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)


class NoBrowserError(RuntimeError):
    """No Chromium, Chrome or Edge is installed."""


def find_browser() -> Path:
    """Return the program that ``WRMC_BROWSER`` names, or else the first browser found."""
    if chosen := os.environ.get(SETTING):
        if program := shutil.which(chosen):
            return Path(program)
        raise ValueError(f"{SETTING} is {chosen!r}, which is not a program.")
    for candidate in _candidates():
        if program := shutil.which(candidate):
            return Path(program)
    raise NoBrowserError(
        "No Chromium, Chrome or Edge was found. Install one (on Debian: apt install chromium), "
        f"or set {SETTING} to the path of its program."
    )


@contextmanager
def open_browser() -> Iterator[Browser]:
    """Run the browser headless for the length of a ``with`` block."""
    with sync_playwright() as playwright, closing(start_browser(playwright)) as browser:
        yield browser


def start_browser(playwright: Playwright, *flags: str) -> Browser:
    program = find_browser()
    return playwright.chromium.launch(executable_path=program, args=["--disable-quic", *flags])


def find_firefox() -> Path | None:
    places = ["firefox", "firefox-esr", "/Applications/Firefox.app/Contents/MacOS/firefox"]
    places += [f"{os.environ.get(name)}/Mozilla Firefox/firefox.exe" for name in WINDOWS_FOLDERS]
    return next((Path(found) for place in places if (found := shutil.which(place))), None)


def start_firefox(playwright: Playwright) -> Browser:
    """Start an ordinary Firefox, which Playwright drives by WebDriver BiDi."""
    return playwright.firefox.launch(
        channel="moz-firefox",
        executable_path=find_firefox(),
        firefox_user_prefs={
            "ui.prefersReducedMotion": 1,
            # As a reader has it. Playwright would let all files share one origin and one store.
            "security.fileuri.strict_origin_policy": True,
        },
    )


def _candidates() -> Iterator[str]:
    yield from COMMANDS
    for applications in (Path("/Applications"), Path.home() / "Applications"):
        for app in MACOS_APPS:
            yield str(applications / f"{app}.app" / "Contents" / "MacOS" / app)
    for variable in WINDOWS_FOLDERS:
        if folder := os.environ.get(variable):
            yield from (str(Path(folder, program)) for program in WINDOWS_PROGRAMS)
