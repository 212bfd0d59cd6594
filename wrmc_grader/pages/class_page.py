"""class.html: how the class did, and what to go over. It names nobody, so it can be shown.

A marker's words may name anybody, so they appear only in a remark that was made public.
It is made from marking/class.json and the marks, so the marking page can serve it up to date.
"""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from wrmc_grader.entries import Award
from wrmc_grader.pages.markup import comment, page, table, tag
from wrmc_grader.pages.plots import histogram

MOST_LISTED = 5
Question = Mapping[str, Any]
Awards = Sequence[Mapping[str, Award]]  # for each student of class.json, by question
Results = Sequence[Mapping[str, Mapping[str, Any]]]  # likewise, what class.json says of each test


def class_page(people: Mapping[str, Any], awards: Awards) -> bytes:
    questions = people["questions"]
    runs = [student["questions"] for student in people["students"]]
    parts = [*_totals(questions, awards), *_to_go_over(questions, awards, runs)]
    parts += [_question(question, questions, awards, runs) for question in questions]
    return page(f"{people['assignment']}: how the class did", parts, "class")


def _totals(questions: Sequence[Question], awards: Awards) -> list[str]:
    """Show the whole assignment's totals, or the tests' until somebody is fully marked."""
    totals, counted = _sums(questions, awards), questions
    words = f"Submissions: {len(awards)}. Fully marked: {len(totals)}."
    if not totals:
        counted = [question for question in questions if not question["written"]]
        totals = _sums(counted, awards) if counted else []
        words += " These totals are for the code questions alone." * bool(totals)
    elif len(totals) < len(awards):
        words += " The others are not in these totals."
    if not totals:
        return [tag("p", words)]
    most = sum(question["points"] for question in counted)
    spread = f"Median {statistics.median(totals):.3g} out of {most:g}, mean {_mean(totals)}."
    if len(totals) >= 4:
        low, _, high = statistics.quantiles(totals, method="inclusive")
        spread += f" The middle half got between {low:.3g} and {high:.3g}."
    return [tag("p", words), tag("h2", "Totals"), tag("p", spread), histogram(totals, most, 720)]


def _to_go_over(questions: Sequence[Question], awards: Awards, runs: Results) -> list[str]:
    """Rank the questions. The first few answers to be marked say little of the class."""
    ranked, waiting, excused = [], [], 0
    for question in (each for each in questions if each["points"]):
        marks, innocent = _marks(question, awards), _innocent(question, awards, runs)
        marked = f"{len(marks)} of {len(awards)} marked"
        if 2 * len(marks) <= len(awards):
            waiting.append(_row(question, f"Not ranked yet: {marked}"))
            continue
        share = (sum(marks) / question["points"] + sum(innocent)) / len(marks)
        words = f"{share:.0%}" + f", with {marked}" * (len(marks) < len(awards))
        ranked.append((share, _row(question, words)))
        excused += len(innocent)
    rows = [row for _, row in sorted(ranked, key=lambda pair: pair[0])] + waiting
    columns = ["Question, the hardest first", "Marks won", "To go over in the book"]
    note = "In this table, an answer that fails only through an earlier one counts as right."
    parts = [tag("h2", "What to go over"), table(columns, rows), *[tag("p", note)] * bool(excused)]
    return parts if rows and awards else []


def _innocent(question: Question, awards: Awards, runs: Results) -> list[float]:
    """Return each share of the question's marks that was lost only through an earlier answer."""
    name = question["name"]
    return [
        1 - award.mark / question["points"]
        for given, run in zip(awards, runs, strict=True)
        if run[name].get("follows") and not run[name]["automatic"]
        if (award := given[name]).mark is not None and not award.outright
    ]


def _row(question: Question, won: str) -> list[str]:
    return [_link(question), won, comment(question.get("revise") or "")]


def _question(
    question: Question, questions: Sequence[Question], awards: Awards, runs: Results
) -> str:
    name, marks, most = question["name"], _marks(question, awards), question["points"]
    words = f"Mean {_mean(marks)} out of {most:g}." if marks else ""
    words += f" Marked: {len(marks)} of {len(awards)}." * (len(marks) < len(awards))
    if caused := sum(name in test.get("follows", []) for run in runs for test in run.values()):
        words += f" Later tests that fail through this answer: {caused}."
    if revise := question.get("revise"):
        words += f" In the book: {revise}."

    failures = Counter(filter(None, (_failure(run[name], questions) for run in runs)))
    remarks = Counter(remark for each in awards for remark in each[name].remarks if remark.public)
    lists = _commonest("How the test failed", list(failures.items()))
    lists += _commonest("Remark", [(comment(x.with_cost), count) for x, count in remarks.items()])
    plot = histogram(marks, most, 300) if marks else ""
    return (
        f'<section id="{name}"><h2>{_title(question)}</h2><p>{comment(words)}</p>'
        f'<div class="beside">{plot}<div>{lists}</div></div></section>'
    )


def _failure(test: Mapping[str, Any], questions: Sequence[Question]) -> str:
    causes = [_link(each) for each in questions if each["name"] in test.get("follows", [])]
    if causes:
        return f"Follows from the answer to {' and '.join(causes)}"
    return tag("span", test["failure"]) if test.get("failure") else ""


def _commonest(title: str, counts: list[tuple[str, int]]) -> str:
    ranked = sorted(counts, key=lambda pair: (-pair[1], pair[0]))
    rows = [[str(count), words] for words, count in ranked[:MOST_LISTED]]
    if rest := ranked[MOST_LISTED:]:
        rows.append([str(sum(count for _, count in rest)), "Other kinds"])
    return table(["Answers", title], rows) if rows else ""


def _link(question: Question) -> str:
    return f'<a href="#{question["name"]}">{_title(question)}</a>'


def _title(question: Question) -> str:
    return comment(question.get("title") or question["name"])


def _marks(question: Question, awards: Awards) -> list[float]:
    return [mark for each in awards if (mark := each[question["name"]].mark) is not None]


def _sums(questions: Sequence[Question], awards: Awards) -> list[float]:
    """Return the total of each student who has a mark for all of these questions."""
    own = ([mark for x in questions for mark in _marks(x, [each])] for each in awards)
    return [round(sum(marks), 6) for marks in own if len(marks) == len(questions)]


def _mean(marks: Sequence[float]) -> str:
    return f"{statistics.fmean(marks):.1f}"
