"""The ``wrmc`` command."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

from wrmc._handouts.book import copy_book
from wrmc._handouts.files import CourseError, reachable
from wrmc._handouts.masters import release

LONGEST_RESULT = 100  # characters of a path within --out
GRADER = (
    "nbclient",
    "filelock",
    "ipykernel",
    "latex2mathml",
    "mdit_py_plugins",
    "openpyxl",
    "psutil",
    "yaml",
    "matplotlib",
    "tornado",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name may hold letters that the console's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        if "out" in options:
            options.out = reachable(options.out, LONGEST_RESULT)
        options.command(options)
    except (CourseError, OSError) as error:
        print(f"wrmc: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nwrmc: interrupted. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 0


def _copy(options: argparse.Namespace) -> None:
    _need_package("wrmc_site")
    written, kept = copy_book(options.folder)
    for name in kept:
        print(f"Kept your {name}, which differs from the book's. Move it away to get a new one.")
    print(f"Wrote {len(written)} files in {options.folder}")
    print(f'Build the book: jupyter-book build "{options.folder}"')
    print(f'Run its cells:  jupyter lab "{options.folder}"')
    if find_spec("jupyter_book") is None:
        print("Both need the extra wrmc[book], which is not installed.")


def _release(options: argparse.Namespace) -> None:
    for path in release(options.course, options.out):
        print(f"Wrote {path}")


def _grade(options: argparse.Namespace) -> None:
    _need_grader()
    from wrmc_grader.grade import Options, grade

    names = "timeout", "jobs", "roster", "column", "follow_through"
    given = {name: vars(options)[name] for name in names}
    settings = Options(options.out, options.course, options.encoding, options.submissions, **given)
    with _interrupted_by_signals():
        grade(options.assignment, settings)


@contextmanager
def _interrupted_by_signals() -> Iterator[None]:
    """Take a closed terminal or a kill as Ctrl+C, so that the notebooks' processes are ended."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _mark(options: argparse.Namespace) -> None:
    _need_grader()
    from wrmc_grader.marking.server import serve

    if not any((options.out / name).exists() for name in ("record.json", "copies")):
        inside = [str(path.parent) for path in sorted(options.out.glob("*/record.json"))]
        advice = f"Did you mean {' or '.join(inside)}?" if inside else "Run wrmc grade first."
        raise CourseError(f"Nothing has been graded into {options.out}. {advice}")
    if not (options.out / "marking" / "class.json").is_file():
        from wrmc_grader.grade import Options, prepare_for_marking

        prepare_for_marking(Options(options.out, options.course, options.encoding))
    serve(options.out, options.encoding, options.port, options.browser)


def _need_package(name: str) -> None:
    # The site of a copy that has its own engine offers a wheel with the folder wrmc alone.
    if find_spec(name) is None:
        raise CourseError(
            f"This needs {name}, which the installed wheel lacks. That wheel came from the site of "
            "an early copy of the book, and serves only to run notebooks. Install wrmc again from "
            "its repository, or from the site of a new copy."
        )


def _need_grader() -> None:
    _need_package("wrmc_grader")
    if missing := [name for name in GRADER if find_spec(name) is None]:
        raise CourseError(
            f"Grading needs {missing[0]}, from the extra wrmc[grader]. If you installed wrmc from "
            "a wheel or a git URL, install it again with [grader] after its name, and give "
            "--course the path of a checkout's folder coursework. "
            'In a checkout, run: pip install ".[grader]"'
        )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more; got {text!r}")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise argparse.ArgumentTypeError(f"must be a whole number up to 65535; got {text!r}")
    return int(text)


def _version() -> str:
    try:
        return version("wrmc")
    except PackageNotFoundError:
        return "unknown, since wrmc is not installed"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wrmc", description="Waste-Recycling Monte Carlo.")
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    copying = commands.add_parser("copy", help="write a copy of the book, keeping any edits")
    copying.set_defaults(command=_copy)
    copying.add_argument("folder", type=Path, metavar="DIR")

    course = argparse.ArgumentParser(add_help=False)
    course.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder of the results"
    )
    course.add_argument(
        "--course",
        type=Path,
        default=Path("coursework"),
        metavar="DIR",
        help="the folder that holds source/ps1/ps1.ipynb (default: coursework)",
    )

    releasing = commands.add_parser("release", parents=[course], help="write the student notebooks")
    releasing.set_defaults(command=_release)

    grading = commands.add_parser(
        "grade",
        parents=[course],
        help="run a class's notebooks, and write marks and feedback",
        epilog="This runs the students' code with your permissions. It is not a sandbox.",
    )
    grading.set_defaults(command=_grade)
    grading.add_argument("assignment", help="such as ps1")
    grading.add_argument("submissions", type=Path, help="a folder, a zip or one notebook")
    grading.add_argument(
        "--timeout", type=_positive, default=30, metavar="SECONDS", help="for a cell (default: 30)"
    )
    grading.add_argument(
        "--jobs",
        type=_positive,
        default=min(os.cpu_count() or 1, 4),
        metavar="N",
        help="notebooks to run at once (default: one a core, up to 4)",
    )
    grading.add_argument(
        "--roster",
        type=Path,
        metavar="FILE",
        help="Canvas's gradebook, Moodle's worksheet or a class list: also write upload/",
    )
    grading.add_argument(
        "--column", metavar="TITLE", help="the roster's assignment, or its ids, if that is unclear"
    )
    grading.add_argument(
        "--follow-through",
        action=argparse.BooleanOptionalAction,
        help="give its marks to a test that fails only through an earlier answer (remembered)",
    )

    marking = commands.add_parser("mark", parents=[course], help="mark graded work in the browser")
    marking.set_defaults(command=_mark)
    marking.add_argument(
        "--port", type=_port, metavar="N", help="to listen at (default: the last used, or any)"
    )
    marking.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the address"
    )
    for each in grading, marking:
        each.add_argument("--encoding", metavar="NAME", help="of a CSV file that is not Unicode")
    return parser
