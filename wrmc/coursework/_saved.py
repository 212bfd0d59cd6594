"""Tell a student what the grader would say of their saved notebook."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from wrmc._handouts.book import released_notebooks
from wrmc._handouts.masters import Assignment, assignment_in
from wrmc._work import findings
from wrmc._work.outside_answers import questions_named
from wrmc._work.rebuild import rebuild
from wrmc._work.work import UngradableError, Work

SECONDS = 30  # for a cell, as in the grader
PICTURES = {".png", ".jpg", ".jpeg", ".gif", ".webp", ".pdf"}


def check_notebook(file: str | Path | None = None) -> None:
    """Run a saved assignment afresh, as the grader will, and print what would cost marks.

    It finds a missing id, an unanswered question, a picture that is linked and not attached, and a
    visible test that fails. It cannot run the hidden tests.

    Parameters
    ----------
    file
        The notebook. By default, the one that this is called from.
    """
    if os.environ.get("WRMC_GRADING") or os.environ.get("NBGRADER_EXECUTION"):
        return
    path = Path(file) if file else _this_notebook()
    if not (path and path.is_file()):
        print(
            f"Cannot find {path or 'the saved notebook'}. Save it, and give its name, as in "
            'check_notebook("ps1.ipynb"). In Colab, download it and upload it under Files first.'
        )
        return
    data, minutes = path.read_bytes(), (time.time() - path.stat().st_mtime) / 60
    print(f"Checking {path.name}, as it was saved {max(minutes, 0):.0f} minutes ago…", flush=True)
    beside: list[str] = []
    problems = ["This is not one of the assignments, or the file is damaged."]
    for assignment in _assignments(data):
        try:
            work = rebuild(data, assignment)
        except UngradableError:
            continue
        beside = _beside(path, work, assignment)
        problems = [*findings.before_running(work, assignment, beside), *_running(work, assignment)]
        break
    for name in beside:
        print(
            f"- {name} is not inside the notebook, so hand it in too, or paste it into its answer."
        )
    for problem in problems:
        print(f"- {problem}")
    ready = "Ready to hand in. The hidden tests and the written answers are still to be judged."
    print("Put these right, save, and check again." if problems else ready)


def _this_notebook() -> Path | None:
    names = vars(sys.modules["__main__"])
    told = names.get("__vsc_ipynb_file__") or names.get("__session__")
    for path in (Path(told), Path(Path(told).name)) if told else ():
        if path.is_file():
            return path
    # It may have been renamed since its kernel started.
    likely = [path for path in Path().glob("*.ipynb") if b"check_notebook(" in path.read_bytes()]
    if len(likely) > 1:
        print('This takes the newest notebook here. To choose, write check_notebook("name.ipynb").')
    return max(likely, key=lambda path: path.stat().st_mtime, default=None)


def _assignments(data: bytes) -> Iterator[Assignment]:
    """Yield the one that the notebook carries, and then the book's, in case it has lost that."""
    yield from filter(None, [assignment_in(data)])
    yield from filter(None, map(assignment_in, released_notebooks()))


def _beside(path: Path, work: Work, assignment: Assignment) -> list[str]:
    """Return the files next to the notebook that it links to, or that name a question."""
    others = sorted(each.name for each in path.parent.iterdir() if each.suffix.lower() in PICTURES)
    return [name for name in others if name in work.links or questions_named(name, assignment)]


def _running(work: Work, assignment: Assignment) -> list[str]:
    if not find_spec("nbclient"):
        return [
            "The tests could not be run again, which needs nbclient. Run %pip install nbclient."
        ]
    from wrmc._kernel.run import run

    try:
        outcomes = run(work, assignment, SECONDS, threading.Event())
    except UngradableError as error:
        return [f"The notebook could not be run to its end: {error}."]
    return list(findings.after_running(zip(work.pieces, outcomes, strict=True)))
