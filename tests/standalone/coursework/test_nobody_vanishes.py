"""Every sender has exactly one row, and every file is shown to the marker or named as left out."""

import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import pytest
from bs4 import BeautifulSoup

from tests.standalone.coursework.desk import quiz, zipped
from tests.standalone.coursework.notebooks import read_rows
from tests.standalone.coursework.test_groups import worksheet
from tests.support.tiers import first_few
from wrmc._kernel import run as kernel
from wrmc._work.outcome import Outcome

PLATFORMS = ["canvas", "moodle", "blackboard", "brightspace", "gradescope"]
NAMES = ["Student A", "Student A", "Student Été", "学生", "O'Student-B"]
RECEIPT = "Name: {} ({})\nThere is no student submission text data\nThere are no student comments"


@dataclass
class Download:
    platform: str
    anonymous: bool
    files: dict = field(default_factory=dict)

    def add(self, person, name, attempt, handed_in):
        """Name a person's files as the platform would. Return those names."""
        day = f"{attempt // 100 + 1:02}"
        names = []
        for place, (own, data) in enumerate(handed_in.items()):
            short, late = "".join(filter(str.isalpha, name)).lower(), "LATE_" * (attempt > 100)
            canvas = f"{late}anon_x{person}z" if self.anonymous else f"{short}_{late}{person}"
            moodle = f"{'Teilnehmerin' if self.anonymous else name}_{person}"
            start = {
                "canvas": f"{canvas}_{attempt}{place}_",
                "moodle": f"{moodle}_assignsubmission_file{['/', '_/', '_'][person % 3]}",
                "blackboard": f"Quiz_1_{person}_attempt_2026-10-{day}-09-00-00_",
                "brightspace": f"{person}-77 - {name} - Oct {day}, 2026 105 PM/",
                "gradescope": f"submission_{attempt}/",
            }[self.platform]
            self.files[start + own] = data
            names.append(start + own)
        if self.platform == "blackboard":
            self.files[f"{start[:-1]}.txt"] = RECEIPT.format(name, person).encode()
        elif self.platform == "brightspace":
            self.files["index.html"] = b"<html>Submissions</html>"
        elif self.platform == "gradescope":
            sender = f'  - :name: "{name}"\n    :sid: "{person}"\n'
            entry = f"submission_{attempt}:\n  :submitters:\n{sender}"
            index = self.files.get("submission_metadata.yml", b"---\n")
            self.files["submission_metadata.yml"] = index + entry.encode()
        return names


def an_attempt(draw, person, attempt):
    typed = draw.choice([f"id{person}", f"id{person}", "", "copied"])
    notebook = quiz(typed, f"Answer {attempt}.").bytes()
    pdf, photo = b"%PDF" + bytes([attempt]), b"\x89PNG" + bytes([attempt])
    return draw.choice(
        [
            {"quiz.ipynb": notebook},
            {"quiz.ipynb": notebook, "q2.png": photo, "notes.docx": b"PK" + pdf},
            {"quiz.ipynb": notebook, "draft.ipynb": quiz(typed, f"Draft {attempt}.").bytes()},
            {"proof.pdf": pdf},
            {"work.zip": zipped({"w/quiz.ipynb": notebook, "w/scan.pdf": pdf})},
            {"quiz.ipynb": notebook[: 100 + attempt]},
            {"quiz.ipynb": b""},
        ]
    )


def grade_under_stress(desk, downloads, draw, monkeypatch, *options):
    """Grade some downloads all at once, on a machine that fails some of the runs."""
    fault, working = Outcome(error="OSError", fault="the disk is full"), kernel.run
    fails = iter([draw.random() < 0.3 for _ in range(100)])

    def failing(work, *others):
        return [fault] * len(work.pieces) if next(fails) else working(work, *others)

    # Each is saved over the one of the round before.
    for number, download in enumerate(downloads):
        (desk.folder / f"{number}.zip").write_bytes(zipped(download.files))
    with monkeypatch.context() as patch, ThreadPoolExecutor(len(downloads)) as pool:
        patch.setattr(kernel, "run", failing)
        jobs = [pool.submit(desk.grade, *options, source=f"{n}.zip") for n in range(len(downloads))]
        assert {job.result() for job in jobs} == {0}
    for row in read_rows(desk.out / "grades.csv"):
        assert "machine fault" not in row["status"] or row["total"] == ""


@pytest.mark.parametrize("platform", PLATFORMS)
@pytest.mark.parametrize("seed", first_few(range(8), 2))
def test_every_sender_has_one_row_and_every_file_is_accounted_for(
    quick_desk, monkeypatch, platform, seed
):
    draw = random.Random(f"{platform}{seed}")
    people = {number: draw.choice(NAMES) for number in draw.sample(range(1000, 1100), 9)}
    senders, unowned = {}, set()
    # The second and third hold latecomers and resubmissions, and are saved over the first.
    for round_, count in enumerate([6, 4, 2]):
        downloads = [Download(platform, anonymous=seed % 2) for _ in range(draw.choice([1, 2]))]
        for place, person in enumerate(draw.sample(sorted(people), count)):
            attempt, download = 100 * round_ + place + 1, downloads[place % len(downloads)]
            names = download.add(person, people[person], attempt, an_attempt(draw, person, attempt))
            senders |= dict.fromkeys(names, person)
        if draw.random() < 0.5:
            unowned.add(stray := f"to-do-{round_}.txt")
            download.files |= {stray: b"Buy chalk", ".DS_Store": b"x"}
        grade_under_stress(quick_desk, downloads, draw, monkeypatch)

        rows = read_rows(quick_desk.out / "grades.csv")
        owners = [senders[row["file"].replace(".zip/", ".zip\0").split("\0")[0]] for row in rows]
        assert Counter(owners) == dict.fromkeys(senders.values(), 1)
        labels = [student["label"] for student in quick_desk.people()["students"]]
        assert len(set(labels)) == len(rows)
        for label, owner in zip(labels, owners, strict=True):
            listed = [link.get_text() for link in quick_desk.shown(label).select("a.file")]
            for name, sender in senders.items():
                assert any(each.startswith(name) for each in listed) == (sender == owner)
        left_out = BeautifulSoup("".join(quick_desk.people()["left_out"]), "html.parser")
        assert {link.get_text() for link in left_out.select("a")} == unowned
    assert quick_desk.grade(source="0.zip") == 0
    for row in read_rows(quick_desk.out / "grades.csv"):
        assert (row["q1-double"] == "6") != bool(
            re.match("unreadable|not a notebook", row["status"])
        )


@pytest.mark.parametrize("seed", range(10))
def test_each_member_of_a_group_gets_its_marks_and_no_other(quick_desk, monkeypatch, seed):
    draw = random.Random(seed)
    # Groups and participants are numbered alike, so most of the groups' numbers are somebody's.
    groups = {
        number: f"Team {draw.choice(NAMES)} {number}" for number in draw.sample(range(1, 13), 5)
    }
    belongs = {person: draw.choice(sorted(groups)) for person in range(1, 13)}
    people = {person: (f"id{person}", groups[group]) for person, group in belongs.items()}
    option = worksheet(quick_desk, people, draw.choice(["english", "german"]))
    marks, copied = {}, draw.choice(sorted(people))
    for round_ in range(2):
        downloads = [Download("moodle", anonymous=False) for _ in range(2)]
        for download, group in zip(
            downloads, draw.sample(sorted(set(belongs.values())), 2), strict=True
        ):
            # The id is a member's, copied or missing. The answer says what it is worth.
            marks[group] = draw.randrange(400) / 100
            member = draw.choice([person for person in people if belongs[person] == group])
            typed = draw.choice([f"id{member}", f"id{copied}", ""])
            notebook = quiz(typed, f"{marks[group]} {round_}")
            download.add(group, groups[group].replace("'", ""), 1, {"quiz.ipynb": notebook.bytes()})
        grade_under_stress(quick_desk, downloads, draw, monkeypatch, option)
    header, *rows = quick_desk.rows()
    quick_desk.save([header, *([*row[:3], row[6].split()[0], *row[4:]] for row in rows)])
    assert quick_desk.grade(source="0.zip") == 0

    meant = [f"{6 + marks[group]:g}" if group in marks else "" for group in belongs.values()]
    assert [row[-4] for row in quick_desk.uploaded()[0][1:]] == meant
    rows = read_rows(quick_desk.out / "grades.csv")
    assert sorted(row["student"] for row in rows) == sorted(f"id{x}@example.org" for x in people)


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_later_attempt_counts_in_whichever_order_the_files_sort(quick_desk, platform):
    for attempt in 9, 110:
        download = Download(platform, anonymous=False)
        download.add(1, "A", attempt, {"quiz.ipynb": quiz("a", f"Try {attempt}.").bytes()})
        quick_desk.download(download.files)
    assert "Try 110." in quick_desk.shown("a").get_text()
    assert quick_desk.grades("status")["a"].startswith("resubmitted")


def test_a_mark_stays_with_its_person_when_a_namesake_turns_up(quick_desk):
    quick_desk.download({"lee_2_20_quiz.ipynb": quiz("").bytes()})
    quick_desk.mark("lee", "3")
    quick_desk.download({"lee_1_30_quiz.ipynb": quiz("").bytes()})
    assert quick_desk.totals() == {"lee": "9", "lee (1)": "6"}
    assert quick_desk.grades("file")["lee"] == "lee_2_20_quiz.ipynb"


def test_only_the_instructor_takes_somebody_out(quick_desk):
    quick_desk.download({"a_1_2_quiz.ipynb": quiz("a").bytes(), "b_3_4_quiz.pdf": b"%PDF"})
    (copy,) = quick_desk.out.glob("copies/b_*")
    withdrawn = copy.rename(quick_desk.out / "withdrawn" / copy.name)
    quick_desk.regrade()
    assert list(quick_desk.totals()) == ["a"]
    withdrawn.unlink()
    quick_desk.download({"c_5_6_quiz.ipynb": quiz("c").bytes()})
    assert list(quick_desk.totals()) == ["a", "b", "c"]


@pytest.mark.parametrize(
    "pattern", ["quiz_{}_2026_11_30.ipynb", "ps1_12_3_{}.ipynb", "{}/quiz.ipynb"]
)
def test_names_that_only_look_like_a_platforms_do_not_join_two_people(quick_desk, pattern):
    quick_desk.download({pattern.format(x): quiz(x).bytes() for x in "ab"})
    assert quick_desk.grades("status") == {"a": "ok", "b": "ok"}


def test_a_repaired_copy_is_graded_and_the_original_is_kept(quick_desk, capsys):
    broken = quiz("a").bytes()[:-5]
    quick_desk.download({"a_1_2_quiz.ipynb": broken})
    (copy,) = quick_desk.out.glob("copies/*")
    copy.write_bytes(quiz("a").bytes())
    quick_desk.regrade()
    assert quick_desk.totals() == {"a": "6"}
    assert "Your repair" in capsys.readouterr().out
    assert (quick_desk.out / "backups" / copy.name).read_bytes() == broken


def test_a_name_in_another_script_is_kept(quick_desk):
    quick_desk.download({"学生_1_assignsubmission_file/quiz.ipynb": quiz("").bytes()})
    assert "feedback for 学生" in quick_desk.feedback("学生")


def test_withdrawing_a_wrong_notebook_leaves_the_real_work(quick_desk):
    quick_desk.download({"a_1_2_other.ipynb": b'{"cells": []}', "a_1_3_quiz.pdf": b"%PDF"})
    (copy,) = quick_desk.out.glob("copies/*.ipynb")
    copy.rename(quick_desk.out / "withdrawn" / copy.name)
    for _ in range(2):
        quick_desk.regrade()
    assert quick_desk.grades("file") == {"a": "a_1_3_quiz.pdf"}
    assert [row[:2] for row in quick_desk.rows()[1:]] == [["a", "q1-double"], ["a", "q2-why"]]


def test_a_file_with_no_name_of_its_own_is_never_silently_somebodys(quick_desk):
    quick_desk.download({"ann.ipynb": quiz("ann").bytes(), "scan.pdf": b"%PDF"})
    for photo in b"\x89PNG1", b"\x89PNG2":
        quick_desk.download({"q2.png": photo})
    assert quick_desk.grades("status") == {
        "ann": "owner guessed: scan.pdf",
        "q2": "not a notebook",
        "q2 (3)": "not a notebook",
    }


def test_a_group_has_a_row_for_each_member_and_no_flag(quick_desk):
    index = b"submission_1:\n  :submitters:\n  - :sid: a\n  - :sid: b\n"
    files = {"submission_1/quiz.ipynb": quiz("a").bytes(), "submission_metadata.yml": index}
    quick_desk.download(files)
    assert [row["status"] for row in read_rows(quick_desk.out / "grades.csv")] == ["ok", "ok"]
