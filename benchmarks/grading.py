"""Time ``wrmc grade`` beside ``nbgrader autograde``, on a larger class, and on wrong answers."""

import argparse
import csv
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
COURSE = ROOT / "coursework"
QUIZ = ROOT / "tests" / "released" / "coursework" / "frozen" / "course"
# The command, and then its own peak memory, which Linux gives in kB.
GRADE = """import resource, wrmc.cli
assert not wrmc.cli.main()
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"""


def notebooks(course: Path, name: str, students: int) -> list[bytes]:
    """Return correct submissions, each with its own id and so its own model."""
    master = (course / "source" / name / f"{name}.ipynb").read_bytes()
    return [
        master.replace(rb"student_id = \"\"", rb"student_id = \"s%d\"" % number)
        for number in range(students)
    ]


def timed(folder: Path, *arguments: str) -> tuple[float, bytes]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start, done.stdout


def ours(course: Path, name: str, students: int) -> tuple[float, float, float]:
    """Return the seconds to grade, the seconds to grade again once marked, and the peak MB."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "class").mkdir()
        for number, data in enumerate(notebooks(course, name, students), start=1):
            (folder / "class" / f"student_{number}_{number}_{name}.ipynb").write_bytes(data)
        command = ["-c", GRADE, "grade", name, "class", "--out", "out", "--course", str(course)]
        first, printed = timed(folder, *command)
        marks = folder / "out" / "marks.csv"
        marks.write_bytes(marks.read_bytes().replace(b",,,a", b",2,Well argued,a"))
        again, _ = timed(folder, *command)
        with (folder / "out" / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
    results = {(row["status"], row["total"], all(row.values())) for row in rows}
    if len(rows) != students or results != {("ok", rows[0]["total"], True)}:
        sys.exit(f"The class was not graded alike, so the time means nothing: {results}")
    return first, again, int(printed.split()[-1]) / 1000


def with_mistake(notebook: bytes, place: int) -> bytes:
    """Make one of the code answers raise an error."""
    start = list(re.finditer(b"### BEGIN SOLUTION", notebook))[place].start()
    return notebook[:start] + b"raise ValueError  " + notebook[start:]


def processor_seconds(name: str, submissions: list[bytes]) -> float:
    """Nobody waits for a forked kernel, so its time must be read while it runs."""
    used: dict[int, float] = {}
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "class").mkdir()
        for number, data in enumerate(submissions):
            Path(scratch, "class", f"s{number}.ipynb").write_bytes(data)
        command = ["-c", GRADE, "grade", name, "class", "--out", "out", "--course", str(COURSE)]
        grader = psutil.Popen([sys.executable, *command], cwd=scratch, stdout=subprocess.DEVNULL)
        while grader.poll() is None:
            with suppress(psutil.NoSuchProcess):
                for process in grader, *grader.children(recursive=True):
                    used[process.pid] = sum(process.cpu_times()[:2])
            time.sleep(0.02)
    if grader.returncode:
        sys.exit("The grading failed, so the time means nothing.")
    return sum(used.values())


def mistakes(name: str, students: int) -> None:
    right = notebooks(COURSE, name, students)
    classes = [right, *([with_mistake(each, place) for each in right] for place in (0, -1))]
    times = [f"{processor_seconds(name, each):.0f} s" for each in classes]
    print(f"| {name} | {' | '.join(times)} |")


def nbgrader(name: str, students: int) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(COURSE / "source", folder / "source")
        for number, data in enumerate(notebooks(COURSE, name, students)):
            path = folder / "submitted" / f"s{number}" / name / f"{name}.ipynb"
            path.parent.mkdir(parents=True)
            path.write_bytes(data)
        timed(folder, "-m", "nbgrader", "generate_assignment", name)
        return timed(folder, "-m", "nbgrader", "autograde", name)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("assignment", nargs="?", default="ps1")
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--scaling", action="store_true", help="a short quiz, at 1× and 10×")
    parser.add_argument("--mistakes", action="store_true", help="none, the first answer, the last")
    options = parser.parse_args()
    ours(QUIZ, "quiz", 2)  # to warm the disk's cache
    if options.mistakes:
        mistakes(options.assignment, options.students)
        return
    if options.scaling:
        for students in options.students, 10 * options.students:
            first, again, peak = ours(QUIZ, "quiz", students)
            print(f"| {students:,} | {first:.0f} s | {again:.1f} s | {peak:.0f} MB |", flush=True)
        return
    nbgrader(options.assignment, 1)
    first, again, _ = ours(COURSE, options.assignment, options.students)
    peer = nbgrader(options.assignment, options.students)
    print(f"| Grade | {first:.0f} s | {peer:.0f} s | {first / peer:.2f} |")
    print(f"| Grade again | {again:.1f} s | {first:.0f} s | {again / first:.3f} |")


if __name__ == "__main__":
    main()
