"""The fixtures that tests of the built book share, and the ``--no-skips`` option of CI."""

import os
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tools.browser import NoBrowserError, find_browser, find_firefox, start_browser, start_firefox

ROOT = Path(__file__).parents[1]
OTHER_CHAPTERS = re.compile(r"-(0[13-9]|1[0-9])-|of_a_chapter")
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


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")
    parser.addoption("--all-in-firefox", action="store_true", help="and not only chapter 2")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped"):
        reporter.write_line("\nFailed: tests were skipped, and --no-skips allows none.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


def pytest_collection_modifyitems(config, items):
    """Leave out in Firefox what Playwright cannot ask of it and, for speed, most chapters."""

    def left_out(item):
        in_firefox = hasattr(item, "callspec") and item.callspec.params.get("browser") == "firefox"
        spare = OTHER_CHAPTERS.search(item.name) and not config.getoption("--all-in-firefox")
        return in_firefox and (spare or item.get_closest_marker("chromium_only"))

    items[:] = [item for item in items if not left_out(item)]


@pytest.fixture(scope="session")
def driver():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def running_chromium(driver):
    try:
        find_browser()
    except NoBrowserError as error:
        pytest.skip(f"Browser test not run. {error}")
    flags = "--disable-gpu", f"--disable-features={','.join(SWITCHED_OFF)}"
    with closing(start_browser(driver, *flags)) as running:
        yield running


@pytest.fixture(scope="session")
def running_firefox(driver):
    with closing(start_firefox(driver)) as running:
        yield running


@pytest.fixture(scope="session", params=["chromium", *["firefox"] * bool(find_firefox())])
def browser(request):
    """A headless Playwright browser. Without one the test is skipped, and the summary says so."""
    # A worker changes browser twice in each file, so both are kept running.
    return request.getfixturevalue(f"running_{request.param}")


@pytest.fixture(scope="session")
def site():
    """The folder of the built book, brought up to date first. ``WRMC_SITE`` names another."""
    if chosen := os.environ.get("WRMC_SITE"):
        return Path(chosen).resolve()
    build = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "tools.build"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if build.returncode:
        pytest.fail(f"The book did not build:\n{build.stdout}", pytrace=False)
    return ROOT / "_build" / "html"
