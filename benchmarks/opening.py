"""Time how long a chapter keeps a slow browser busy, with its scripts and without.

Build the book, and run as `python benchmarks/opening.py [PAGE…]`. See docs/benchmarks.md.
"""

import json
import statistics
import sys
from collections import Counter
from pathlib import Path

from playwright.sync_api import Browser

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))  # so that this file runs as a script
from tools.browser import open_browser  # noqa: E402

SLOWDOWN, REPEATS = 4, 3
PHONE = {"width": 375, "height": 700}


def opening(browser: Browser, path: Path, scripts: bool) -> tuple[float, float, Counter[str]]:
    """Return the main thread's busy seconds, its longest task, and the seconds of each script."""
    with browser.new_context(java_script_enabled=scripts, viewport=PHONE) as context:  # type: ignore[arg-type]
        page = context.new_page()
        page.goto((path.parent / "bibliography.html").as_uri())  # so that the process stays
        context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
        categories = ["devtools.timeline", "disabled-by-default-devtools.timeline"]
        browser.start_tracing(page=page, categories=categories)
        page.goto(path.as_uri(), timeout=0)
        page.wait_for_timeout(3_000)
        events = json.loads(browser.stop_tracing())["traceEvents"]
    parsing = Counter((x["pid"], x["tid"]) for x in events if x["name"] == "ParseHTML")
    main = [x for x in events if (x["pid"], x["tid"]) == parsing.most_common(1)[0][0]]
    tasks = [x.get("dur", 0) / 1e6 for x in main if x["name"] == "RunTask"]
    by_script: Counter[str] = Counter()
    for event in (x for x in main if x["name"] in ("EvaluateScript", "FunctionCall")):
        name = event["args"]["data"].get("url", "").rpartition("/")[2].partition("?")[0]
        by_script[name] += event.get("dur", 0) // 1000
    return sum(tasks), max(tasks), by_script


def main() -> None:
    """Print medians for each page, and where the last visit's milliseconds of script went."""
    chapters = [f"{path.stem}.html" for path in sorted(ROOT.glob("book/[0-9]*.ipynb"))]
    paths = [Path(x).resolve() for x in sys.argv[1:]]
    with open_browser() as browser:
        for path in paths or [ROOT / "_build" / "html" / "book" / name for name in chapters]:
            on, off = ([opening(browser, path, x) for _ in range(REPEATS)] for x in (True, False))
            busy, bare = (statistics.median(run[0] for run in runs) for runs in (on, off))
            freeze = statistics.median(run[1] for run in on)
            print(
                f"{path.stem}: busy {busy:.1f} s, {bare:.1f} s without scripts, "
                f"ratio {busy / bare:.2f}; longest freeze {freeze:.2f} s"
            )
            print("   ", dict(on[-1][2].most_common(8)))


if __name__ == "__main__":
    main()
