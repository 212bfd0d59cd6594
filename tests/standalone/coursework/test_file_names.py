"""What a platform's name for a file says of its sender and its time, and what it leaves open."""

import pytest

from tests.standalone.coursework.desk import quiz
from tests.standalone.coursework.test_upload import CANVAS
from wrmc_grader.files import File
from wrmc_grader.intake.platforms import origins


@pytest.mark.parametrize(
    ("users", "listed"),
    [
        ({"team_1_501_9001_ps1.ipynb": "501", "lab_1_503_9002_ps1.ipynb": "503"}, {}),
        ({"team_1_501_9001_ps1.ipynb": "501", "team_1_501_9002_q5.png": "501"}, {}),
        ({"team_1_LATE_501_9001_ps1.ipynb": "501", "team_2_502_text.html": "502"}, {}),
        ({"team_07_501_9001_ps1.ipynb": "501"}, {}),
        ({"team_1_501_9001_ps1.ipynb": "501", "lee_1_9002_ps1.ipynb": "1"}, {}),
        ({"team_1_501_9001_ps1.ipynb": "501"}, {"501": "Kim, B"}),
        ({"team_1_501_9001_ps1.ipynb": "501"}, {"1": "Lee, A", "501": "Kim, B"}),
        ({"lee_501_9001_2026_ps1.ipynb": "501", "lee_501_9002_1_q5.png": "501"}, {}),
        ({"leea_1_501_9001_ps1.ipynb": "1"}, {"1": "Lee, A", "501": "Kim, B"}),
        ({"lee_1_501_7_ps1.ipynb": "1", "newname_1_502_7_ps1.ipynb": "1"}, {"1": "Lee, A"}),
        ({"me_2026_11_30_ps1.ipynb": None, "me_2026_01_30_ps1.ipynb": None}, {}),
        ({"IMG_2026_501_17_a.jpg": None, "ps1_12_3_4_me.ipynb": None}, {}),
    ],
)
def test_canvass_user_is_told_from_the_numbers_around_it(users, listed):
    found = origins(list(map(File, users)), listed)
    assert {name: found[name][0].number if name in found else None for name in users} == users


def test_a_canvas_groups_mark_goes_to_its_representative(quick_desk):
    (path := quick_desk.folder / "list.csv").write_text(CANVAS, encoding="utf-8")
    quick_desk.download({"team_11_12_900_quiz.ipynb": quiz("").bytes()})
    quick_desk.mark("team", "1")
    quick_desk.regrade(f"--roster={path}")
    rows, feedback = quick_desk.uploaded()
    assert [(row[1], row[-1]) for row in rows[1:]] == [("12", "7")]
    assert list(feedback) == ["team11_12_900_quiz.ipynb"]


@pytest.mark.parametrize(
    ("earlier", "later", "is_known"),
    [
        ("29 september 2026 1405", "2 oktober 2026 905", True),
        ("Oct 3, 2026 1159 AM", "Oct 3, 2026 1201 PM", True),
        ("Sept. 30, 2026 905 p.m.", "Oct. 1, 2026 105 a.m.", True),
        ("9 août 2026 14 h 05", "10 déc. 2026 9 h 05", True),
        ("31 de marzo de 2026 23_59", "1 de abril de 2026 0_01", True),
        ("30. Dezember 2026 1200", "2. März 2027 1200", True),
        ("2026-09-29 1405", "2026-10-02 0905", True),
        ("29 lokakuuta 2026 1405", "2 marraskuuta 2026 905", False),
        ("3-2-2026 1405", "2-3-2026 1405", False),
        ("Oct 3, 2026 1100 vm", "Oct 3, 2026 100 nm", False),
        ("Oct 3, 2026 1100 AM", "4 października 2026 1100", False),
    ],
)
def test_brightspaces_later_attempt_is_graded_or_the_order_is_called_unknown(
    quick_desk, earlier, later, is_known
):
    quick_desk.download(
        {f"1-7 - A - {x}/quiz.ipynb": quiz("a", f"Sent on {x}").bytes() for x in (earlier, later)}
    )
    assert ("order unknown" not in quick_desk.grades("status")["a"]) == is_known
    assert not is_known or f"Sent on {later}" in quick_desk.shown("a").get_text()
