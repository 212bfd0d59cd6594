"""Two classes that commit 907ffc6 graded, with marks and comments added. Never regenerate them.

The path of each download in its record was then changed, to name no real machine.
"""

import json
import shutil

import pytest

from tests.standalone.coursework.desk import Desk
from tests.standalone.coursework.notebooks import FROZEN, read_rows

pytestmark = [
    pytest.mark.usefixtures("forked_kernels"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]


@pytest.mark.parametrize("platform", ["canvas", "moodle"])
@pytest.mark.parametrize("marking_first", [False, True])
def test_every_mark_and_comment_stays_on_its_person(tmp_path, platform, marking_first):
    old = FROZEN / platform / "out"
    desk = Desk(shutil.copytree(old.parent, tmp_path / "class"))
    if marking_first:
        with desk.marking():
            assert desk.people()["students"]
    for _ in range(2):
        assert desk.regrade() == 0
        rows = {row["file"]: row for row in read_rows(desk.out / "grades.csv")}
        for before in read_rows(old / "grades.csv"):
            after = rows[before["file"]]
            assert all(after[name] == before[name] for name in ("total", "q1-double", "q2-why"))
            # That commit never showed the marker this student's photo.
            assert ("marked before" in after["status"]) == (after["student"] == "a1")
    # That commit gave no row to the namesake who handed in only a PDF.
    assert len(rows) == len(read_rows(old / "grades.csv")) + (platform == "canvas")
    pages = [path.read_text(encoding="utf-8") for path in desk.out.glob("feedback/*")]
    for row in read_rows(old / "marks.csv"):
        if (answer := row["answer"]) and answer != "First try.":  # that one was withdrawn
            commented = [page for page in pages if f"On &quot;{answer}" in page]
            assert [f"<p>{answer}</p>" in page for page in commented] == [True]
    assert desk.marks.read_bytes().startswith((old / "marks.csv").read_bytes())
    assert json.loads((desk.out / "record.json").read_bytes())["format"] == 2
    (backup,) = desk.out.glob("backups/record-*")
    assert backup.read_bytes() == (old / "record.json").read_bytes()
