"""The browsers, built books and kernels that the tests share."""

import os
import shutil
from contextlib import closing, nullcontext
from pathlib import Path

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

from tests.support.building import add_settings, build, run_build
from tests.support.pages import SAMPLE
from tests.support.paths import BOOK, ROOT
from tests.support.tiers import is_thorough
from tools.browser import NoBrowserError, find_browser, find_firefox, start_browser, start_firefox
from wrmc._kernel import run as kernels

BROWSERS = [
    "chromium",
    *[pytest.param("firefox", marks=pytest.mark.firefox)] * bool(find_firefox()),
]
SWITCHED_OFF = [
    # Each test opens a window, and Chromium would render its address bar's pages every time.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "InitialWebUI", "WebUIReloadButton"),
    "PreloadTopChromeWebUI",
    # Our list replaces Playwright's, so it must repeat that one.
    *("AimEnabled", "AutoDeElevate", "AvoidCorsURLLoaderRestartOnRedirect", "HttpsUpgrades"),
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "BlockOriginHeaderModificationOnRedirect"),
    *("DestroyProfileOnBrowserClose", "DialMediaRouteProvider", "GlobalMediaControls"),
    *("LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints"),
    *("PaintHolding", "ThirdPartyStoragePartitioning", "Translate", "msForceBrowserSignIn"),
    "msEdgeUpdateLaunchServicesPreferredVersion",
]


@pytest.fixture(scope="session")
def driver():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def running_chromium(driver, pytestconfig):
    try:
        find_browser()
    except NoBrowserError as error:
        pytest.skip(f"Browser test not run. {error}")
    flags = ["--disable-gpu", f"--disable-features={','.join(SWITCHED_OFF)}"]
    if not is_thorough(pytestconfig.option):
        # Optimising Python's WebAssembly takes a third of its start, and pays only in long runs.
        flags.append("--js-flags=--liftoff-only")
    with closing(start_browser(driver, *flags)) as running:
        yield running


@pytest.fixture(scope="session")
def running_firefox(driver):
    with closing(start_firefox(driver)) as running:
        yield running


@pytest.fixture(scope="session", params=BROWSERS)
def browser(request):
    """A headless Playwright browser. Without one the test is skipped, and the summary says so."""
    # A worker changes browser twice in each file, so both are kept running.
    return request.getfixturevalue(f"running_{request.param}")


@pytest.fixture(scope="session")
def site(shared_folder):
    """The real book's site, brought up to date first. ``WRMC_SITE`` names one that already is."""
    if chosen := os.environ.get("WRMC_SITE"):
        return Path(chosen).resolve()
    with FileLock(shared_folder / "real.lock"):
        if not (shared_folder / "real.built").exists():
            run_build(ROOT, "-m", "tools.build")
            (shared_folder / "real.built").touch()
    return ROOT / "_build" / "html"


@pytest.fixture(scope="session")
def small_site(shared_folder):
    """The site of the small book, whose own pages are in small_book/source."""
    folder = shared_folder / "small book"
    with FileLock(shared_folder / "small.lock"):
        if not (folder / "built").exists():
            shutil.copytree(ROOT / "tests" / "small_book" / "source", folder, dirs_exist_ok=True)
            shutil.copy(BOOK / "my-work.md", folder / "book")
            add_settings(folder, wrmc_moved={"a-facts": {"fig-old": f"{SAMPLE}#fig-rising-line"}})
            build(folder, "--warningiserror", "--keep-going")
            (folder / "built").touch()
    return folder / "_build" / "html"


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    """A folder for this run, which its workers share, so that each book is built once."""
    own = tmp_path_factory.getbasetemp()
    return own if worker_id == "master" else own.parent


@pytest.fixture(scope="session")
def fork_server():
    with kernels.fork_server() as started:
        yield started


@pytest.fixture
def forked_kernels(fork_server, monkeypatch):
    """Let every grading fork its kernels from one process, which spares a second for each."""
    kernel = kernels.kernel
    monkeypatch.setattr(kernels, "fork_server", nullcontext)
    monkeypatch.setattr(kernels, "kernel", lambda timeout, _parent: kernel(timeout, fork_server))
