"""Time the first Run on a page, and the overhead of later ones.

Build the book, and run as `python benchmarks/page.py`. The results are in docs/benchmarks.md.
"""

import statistics
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))  # so that this file runs as a script
from tools.browser import open_browser  # noqa: E402

PAGE = ROOT / "_build" / "html" / "book" / "06-counterexample.html"
RUN = """(block) => new Promise((done) => {
    const began = performance.now();
    block.querySelector("[name=run]").click();
    new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - began)))
        .observe(block, {attributeFilter: ["aria-busy"]});
})"""


def main() -> None:
    """Print medians over five fresh browsers."""
    first, later, heavy = [], [], []
    for _ in range(5):
        with open_browser() as browser:
            page = browser.new_page()
            page.goto(PAGE.as_uri())
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            page.wait_for_timeout(2_000)
            blocks = page.locator("[data-runnable]")
            first.append(blocks.first.evaluate(RUN))
            # This cell needs two others, and its own work takes under a millisecond.
            later += [blocks.nth(2).evaluate(RUN) for _ in range(10)]
            page.goto(PAGE.with_name("08-practice.html").as_uri())
            # This one is as quick, but rests on a run of a million steps.
            block = page.locator("[data-id='a18cd8a9']")
            block.get_by_role("button", name="Add a cell").click()
            page.keyboard.insert_text("plain[0] + J[0]")
            heavy += [page.locator("[data-runnable=own]").evaluate(RUN) for _ in range(11)][1:]
    print(f"First result: {statistics.median(first) / 1000:.1f} s")
    print(f"Later runs: {statistics.median(later):.0f} ms")
    print(f"Later runs that rest on large arrays: {statistics.median(heavy):.0f} ms")


if __name__ == "__main__":
    main()
