"""class.html: how the class did, and what to go over. It names nobody, so it can be shown.

It is made from marking/class.json and the marks, so the marking page can serve it up to date.
"""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from wrmc_grader.entries import Award
from wrmc_grader.pages.markup import comment, page, table, tag
from wrmc_grader.pages.names import Names
from wrmc_grader.pages.plots import histogram

MOST_LISTED = 5
SHARED_BY = 3  # a comment is private unless this many answers have the very same one
Question = Mapping[str, Any]
Awards = Sequence[Mapping[str, Award]]  # for each student of class.json, by question


def class_page(people: Mapping[str, Any], awards: Awards) -> bytes:
    questions = people["questions"]
    parts = [*_totals(questions, awards), *_to_go_over(questions, awards)]
    names = Names(people)
    for question in questions:
        name = question["name"]
        failures = [student["questions"][name].get("failure") for student in people["students"]]
        parts.append(_question(question, awards, list(filter(None, failures)), names))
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


def _to_go_over(questions: Sequence[Question], awards: Awards) -> list[str]:
    shares = [
        (statistics.fmean(marks) / question["points"], question)
        for question in questions
        if question["points"] and (marks := _marks(question, awards))
    ]
    rows = [
        [
            f'<a href="#{question["name"]}">{_title(question)}</a>',
            f"{share:.0%}",
            comment(question.get("revise") or ""),
        ]
        for share, question in sorted(shares, key=lambda pair: pair[0])
    ]
    columns = ["Question, the hardest first", "Marks won", "To go over in the book"]
    return [tag("h2", "What to go over"), table(columns, rows)] if rows else []


def _question(question: Question, awards: Awards, failures: list[str], names: Names) -> str:
    marks, most = _marks(question, awards), question["points"]
    words = f"Mean {_mean(marks)} out of {most:g}." if marks else ""
    words += f" Marked: {len(marks)} of {len(awards)}." * (len(marks) < len(awards))
    if revise := question.get("revise"):
        words += f" In the book: {revise}."

    given = [each[question["name"]] for each in awards]
    remarks = Counter(remark for award in given for remark in award.remarks)
    comments = Counter(award.comment for award in given if award.comment)
    said = [(remark.with_cost, count) for remark, count in remarks.items()]
    said += [(text, count) for text, count in comments.items() if count >= SHARED_BY]
    lists = _commonest(
        "How the test failed", [(tag("span", x), n) for x, n in Counter(failures).items()]
    )
    lists += _commonest("Remark", [(comment(names.taken_from(text)), n) for text, n in said])
    plot = histogram(marks, most, 300) if marks else ""
    return (
        f'<section id="{question["name"]}"><h2>{_title(question)}</h2><p>{comment(words)}</p>'
        f'<div class="beside">{plot}<div>{lists}</div></div></section>'
    )


def _commonest(title: str, counts: list[tuple[str, int]]) -> str:
    ranked = sorted(counts, key=lambda pair: (-pair[1], pair[0]))
    rows = [[str(count), words] for words, count in ranked[:MOST_LISTED]]
    if rest := ranked[MOST_LISTED:]:
        rows.append([str(sum(count for _, count in rest)), "Other kinds"])
    return table(["Answers", title], rows) if rows else ""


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
