"""The four assignments' tests pass right answers and fail wrong ones. No kernel is started."""

import hashlib
import re
import warnings
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

from tests.standalone.coursework.answers import RIGHT, WRONG
from tests.standalone.coursework.notebooks import COURSE, NAMES, Notebook
from wrmc._handouts.masters import read_master
from wrmc._work.rebuild import rebuild
from wrmc.coursework import check_close, student_rng


def run(notebook, name, only=None):
    """Return the failed tests, of all or of those in `only`, and the notebook's variables."""
    assignment, failed, variables = read_master(COURSE, name), set(), {}
    for piece in rebuild(notebook.bytes(), assignment).pieces:
        if piece.cell_type != "code" or piece.name.endswith(("figure", "hand-in")):
            continue
        with warnings.catch_warnings(action="ignore"):
            if piece.kind != "test":
                with suppress(np.linalg.LinAlgError):
                    exec(piece.source, variables)
            elif only is None or piece.name in only:
                try:
                    exec(piece.source, variables)
                    exec(assignment.questions[piece.name].secret, dict(variables))
                except AssertionError:
                    failed.add(piece.name)
    return failed, variables


def answered(name, question, source):
    """Return a notebook in which `source` follows, and so replaces, the model answer."""
    return Notebook("student-01", name).add(f"{question[:2]}-code", source)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("student", ["", "student-02", "Élève 李"])
def test_the_model_answers_pass(name, student):
    assert run(Notebook(student, name), name)[0] == set()


OWN = {"ps1": "q4-steps", "ps2": "q6-design", "ps3": "q7-numbers", "ps4": "q2-example"}


@pytest.mark.parametrize("name", NAMES)
def test_the_questions_on_ones_own_model_can_be_solved_for_any_id(name):
    for number in range(60):
        assert run(Notebook(f"student-{number}", name), name, [OWN[name]])[0] == set()


@pytest.mark.parametrize(
    ("name", "results"),
    [
        ("ps1", "p_folded steps_needed steps_naive"),
        ("ps2", "my_labels"),
        ("ps3", "b_day b_weekend fraction_day fraction_weekend"),
        ("ps4", "my_Q my_f"),
    ],
)
def test_typed_in_numbers_pass_for_their_owner_and_seldom_for_a_friend(name, results):
    variables = run(Notebook("student-01", name), name, [])[1]
    typed = "\n".join(
        f"{x} = np.array({np.asarray(variables[x]).tolist()})" for x in results.split()
    )

    def passes(student):
        return not run(
            Notebook(student, name).set(f"{OWN[name][:2]}-code", typed), name, [OWN[name]]
        )[0]

    assert passes("student-01")
    # A design can suit a friend by luck: ps2 has only ten pairs of partners for the probe.
    assert sum(passes(f"friend-{number}") for number in range(20)) <= (
        8 if name in "ps2 ps4" else 0
    )


@pytest.mark.parametrize(("name", "question", "fault"), [(*k, f) for k in WRONG for f in WRONG[k]])
def test_a_wrong_answer_loses_the_marks(name, question, fault):
    change = WRONG[name, question][fault]
    if isinstance(change, tuple):
        model = Notebook("", name)[f"{question[:2]}-code"]["source"]
        assert change[0] in model
        change = model.replace(*change)
    assert run(answered(name, question, change), name, [question])[0] == {question}


@pytest.mark.parametrize(("name", "question"), RIGHT)
def test_a_right_answer_written_another_way_keeps_them(name, question):
    assert run(answered(name, question, RIGHT[name, question]), name, [question])[0] == set()


# Each solves a singular system, or picks out an eigenvalue of exactly 1.
LUCKY = {
    "ps1": (
        "q3",
        "def asymptotic_variance(pi, P, f):\n"
        "    f0 = f - pi @ f\n"
        "    return pi @ (f0 * (2 * np.linalg.solve(np.eye(len(f)) - P, f0) - f0))",
        {"q3-variance", "q4-steps", "q7-umbrella"},
    ),
    "ps2": (
        "q5",
        RIGHT["ps2", "q5-coarse"].replace("+ mass, means", ", means - pi @ f"),
        {"q5-coarse"},
    ),
    "ps3": ("q6", RIGHT["ps3", "q6-modes"].replace("[1:]", "[values > 0]"), {"q6-modes"}),
    "ps4": (
        "q1",
        "def weights_and_jumps(pi, Q, f):\n"
        "    rho = np.fmin(1, pi * Q.T / (pi[:, None] * Q))\n"
        "    F = np.linalg.solve(np.diag((Q * rho).sum(axis=1)) - Q * rho, f - pi @ f)\n"
        "    return pi[:, None] * Q * rho * (1 - rho), f - f[:, None], F - F[:, None]",
        {"q1-harm", "q4-fractions"},
    ),
}


@pytest.mark.parametrize("name", NAMES)
def test_an_answer_that_leans_on_rounding_has_one_verdict_for_every_id(name):
    question, source, lost = LUCKY[name]
    tried = set(read_master(COURSE, name).questions) - {"q2-sampler", "q3-sampler"}
    for number in range(30):
        notebook = Notebook(f"student-{number}", name).add(f"{question}-code", source)
        assert run(notebook, name, tried)[0] == lost


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("result", "told"), [("None", "`return` missing"), ("np.ones((5, 1, 5))", "shape|must return")]
)
def test_a_missing_or_misshapen_result_is_called_that(name, result, told):
    cells, variables = read_master(COURSE, name).cells, run(Notebook("s", name), name)[1]
    for answer, test in pairwise(cells):
        if answer.kind == "answer" and (function := re.match(r"def (\w+)", answer.source)):
            with pytest.raises(AssertionError, match=told):
                exec(f"{function[1]} = lambda *_: {result}\n{test.source}", variables)
            variables = run(Notebook("s", name), name, [])[1]


def test_zero_over_zero_is_named_and_an_empty_id_is_warned_of():
    with pytest.raises(AssertionError, match=r"entry \[1\]: got nan. That comes from 0 / 0"):
        check_close("P", [1, np.nan], [1, 0], "Did you centre f?")
    with pytest.warns(UserWarning, match="student_id is empty"):
        student_rng(" ")


def test_every_question_has_wrong_and_right_answers_on_trial():
    cells = [(name, cell) for name in NAMES for cell in read_master(COURSE, name).cells]
    assert (
        {(name, cell.name) for name, cell in cells if cell.kind == "test"} == {*WRONG} == {*RIGHT}
    )


@pytest.mark.parametrize("name", NAMES)
def test_the_stated_marks_are_the_marks_given(name):
    assignment = read_master(COURSE, name)
    text = "\n".join(cell.source for cell in assignment.cells)
    stated = [int(marks) for marks in re.findall(r"(?m)^## \d.*\((\d+) marks\)", text)]
    assert stated == [question.points for question in assignment.questions.values()]
    assert sum(stated) == 40
    for question in assignment.questions.values():
        if question.kind == "written":
            rubric = re.findall(r"(?m)^- \*\*\(.\), (\d) marks?\.", question.rubric)
            assert sum(map(int, rubric)) == question.points


def test_an_id_is_normalised_before_it_is_hashed():
    seed = int.from_bytes(hashlib.sha256("élève".encode()).digest())
    assert student_rng("  E\u0301LÈVE\t").random() == np.random.default_rng(seed).random()
    assert student_rng("eleve").random() != student_rng("élève").random()
    with pytest.raises(TypeError, match="text in quotes"):
        student_rng(None)
