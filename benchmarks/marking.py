"""Time ``wrmc mark`` for a class in which everybody has handed in two photographs."""

import argparse
import base64
import io
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from tools.browser import open_browser  # noqa: E402

COURSE = ["--course", str(ROOT / "coursework")]
SHOWN = """(student) => document.querySelector("#work > h2")?.textContent === student
    && document.querySelector("#work img")?.naturalWidth"""


def photo(rng: np.random.Generator) -> bytes:
    data = io.BytesIO()
    Image.fromarray(rng.integers(0, 256, (1500, 1150, 3), np.uint8)).save(data, "JPEG")
    return data.getvalue()


def make_class(folder: Path, students: int) -> None:
    """One photograph is pasted into an answer, and one lies beside the notebook."""
    notebook = json.loads((ROOT / "coursework/source/ps1/ps1.ipynb").read_bytes())
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    cells["q5-derivation"]["source"] = "![](attachment:proof.jpg)"
    rng = np.random.default_rng(0)
    folder.mkdir()
    for number in range(students):
        cells["student-id"]["source"] = f'student_id = "s{number:03}"'
        pasted = {"image/jpeg": base64.b64encode(photo(rng)).decode()}
        cells["q5-derivation"]["attachments"] = {"proof.jpg": pasted}
        (folder / f"s_{number + 1}_1_ps1.ipynb").write_bytes(json.dumps(notebook).encode())
        (folder / f"s_{number + 1}_2_q8.jpg").write_bytes(photo(rng))


def measure(out: Path) -> tuple[float, float]:
    """Return the seconds from the command to the first photograph, and from Enter to the next."""
    command = [sys.executable, "-m", "wrmc", "mark", "--no-browser", "--out", str(out), *COURSE]
    with open_browser() as browser:
        page = browser.new_page()
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
            try:
                found = (re.search(r"http://\S+", line) for line in server.stdout or ())
                page.goto(next(filter(None, found))[0])
                page.wait_for_function(SHOWN, arg="s000")
                opened = time.perf_counter()
                page.keyboard.type("5\n")
                page.wait_for_function(SHOWN, arg="s001")
                return opened - start, time.perf_counter() - opened
            finally:
                server.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=100)
    students = parser.parse_args().students
    with tempfile.TemporaryDirectory() as scratch:
        inbox, out = Path(scratch, "inbox"), Path(scratch, "out")
        make_class(inbox, students)
        grade = [sys.executable, "-m", "wrmc", "grade", "ps1", str(inbox), "--out", str(out)]
        subprocess.run([*grade, *COURSE], check=True, stdout=subprocess.DEVNULL)
        unmarked, times = (out / "marks.csv").read_bytes(), []
        for _ in range(5):
            times.append(measure(out))
            (out / "marks.csv").write_bytes(unmarked)
            shutil.rmtree(out / "backups")  # or the mark would be put back
        size = sum(path.stat().st_size for path in inbox.iterdir()) / 1e6
    opening, step = map(statistics.median, zip(*times, strict=True))
    print(f"{students} students, {size:.0f} MB: opens in {opening:.2f} s; next in {step:.2f} s")


if __name__ == "__main__":
    main()
