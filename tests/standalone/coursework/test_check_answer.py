"""What `check_answer` says of a wrong answer."""

import pytest

from wrmc.coursework import check_answer


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda _: ..., "Replace each ..."),
        (lambda _: (1, ...), "Replace each ..."),
        (lambda _: None, "return missing"),
        (lambda _: "1", "made of numbers"),
        (lambda x: x, "must be a list of 2, but it is one number"),
        (lambda x: (x, 4), r"For (3) your function gives [3, 4], but the answer is [3, 9]"),
        (lambda x: (x, float("nan")), "gives [2, nan]"),
        (lambda x: (x, [x, x]), "a list of 2, but some of its items are not numbers"),
        (lambda x: (x, 1.01 * x**2), "Give more figures"),
        (4, "must be a function"),
    ],
)
def test_other_wrong_answers_are_described(answer, message):
    verdict = check_answer(answer, lambda x: (x, x**2), tries=[(2,), (3,)])
    assert not verdict.right
    assert message in verdict.message


def test_a_number_needs_three_figures_and_is_not_given_away():
    assert check_answer(0.333, 1 / 3).right
    assert repr(check_answer(0.3, 1 / 3)) == "Not yet. It is not 0.3."
    assert "Give more figures" in check_answer(0.33, 1 / 3).message
    assert check_answer(lambda x: 0.3333 * x, lambda x: x / 3, tries=[(1,)]).right


def test_an_answer_cannot_spoil_the_tries():
    assert not check_answer(lambda x: x.clear() or 0, len, tries=[([1],)]).right
