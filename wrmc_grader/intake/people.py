"""Give every person one submission, and every file to somebody or to the list of the unowned."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment
from wrmc_grader.files import File, Origin
from wrmc_grader.intake import plain
from wrmc_grader.submission import Paper, Submission


def gather(
    papers: Sequence[Paper],
    assignment: Assignment,
    known: Mapping[str, Origin],
    may_be_from: Callable[[Paper, Origin], bool] = lambda _file, _sender: True,
) -> tuple[list[Submission], list[File]]:
    """Return the submissions, withdrawn or not, and nobody's files.

    The class list gives the last two arguments: each id's owner, and a veto on an emailed file.
    """
    people: dict[object, list[Paper]] = defaultdict(list)
    senders = {(p.typed_id, p.origin.person): p.origin for p in papers if p.origin and p.typed_id}
    claims = Counter(typed for typed, _ in senders)
    owners = {typed: origin for (typed, _), origin in senders.items() if claims[typed] == 1}
    loose: list[Paper] = []
    for paper in papers:
        # What comes by email has no number, but its id may be known to be somebody's.
        owner = known.get(paper.student) or owners.get(paper.student)
        if paper.origin:
            people[paper.origin.person].append(paper)
        elif owner and may_be_from(paper, owner):
            origin = replace(owner, prefix="", serial=0, attempt="")
            people[owner.person].append(replace(paper, origin=origin))
        else:
            loose.append(paper)

    groups: list[list[Paper]] = []
    for paper in (paper for paper in loose if paper.file.is_notebook):
        earlier = (g for g in groups if any(plain.has_same_sender(paper, p, assignment) for p in g))
        if not (group := next(earlier, [])):
            groups.append(group)
        group.append(paper)
    others = [paper for paper in loose if not paper.file.is_notebook]
    groups, unowned = _share_out(others, [*groups, *people.values()], assignment)
    submissions = _labelled([_choose(group, assignment) for group in groups])
    return sorted(submissions, key=lambda each: (each.student, each.file.name)), unowned


def _share_out(
    others: list[Paper], groups: list[list[Paper]], assignment: Assignment
) -> tuple[list[list[Paper]], list[File]]:
    """Put each file with the notebook that claims it, or apart if it may be somebody's work."""
    groups = [list(group) for group in groups]
    by_platform = any(p.origin and p.origin.prefix for group in groups for p in group)
    notebooks = [(paper, group) for group in groups for paper in group if paper.file.is_notebook]
    in_use = {posixpath.dirname(paper.file.name) for paper, _ in notebooks}
    unclaimed: dict[str, list[Paper]] = defaultdict(list)
    unowned = []
    for paper in others:
        file = paper.file
        claims = [(plain.claim(own, paper, assignment), g) for own, g in notebooks]
        best = max((strength for strength, _ in claims), default=0)
        owners = {id(group): group for strength, group in claims if strength == best > 0}
        folder = posixpath.dirname(file.name)
        if len(owners) == 1:
            next(iter(owners.values())).append(replace(paper, guessed=best == plain.GUESS))
        elif by_platform and file.suffix not in plain.WORK:
            unowned += [] if file.withdrawn else [file]
        else:
            # A folder or zip that holds no notebook is taken to be one person's.
            own = folder != file.root or folder.lower().endswith(".zip")
            own = own and not any(f"{each}/".startswith(f"{folder}/") for each in in_use)
            student = normalised(folder).removesuffix(".zip") if own else paper.student
            earlier = unclaimed.get(student)
            if (
                earlier
                and earlier[0].file.first != file.first
                and plain.NAMELESS.fullmatch(student)
            ):
                student += f" ({file.first})"  # anybody may call a photo q5.jpg
            unclaimed[student].append(replace(paper, student=student))
    return [*groups, *unclaimed.values()], unowned


def _choose(papers: list[Paper], assignment: Assignment) -> Submission:
    """Take the latest attempt that can be graded, and its fullest notebook."""
    notebooks = [paper for paper in papers if paper.file.is_notebook]
    present = [paper for paper in papers if not paper.file.withdrawn]
    if any(p.work for p in notebooks) and all(paper.file.withdrawn for paper in notebooks):
        # What came with the work goes with it.
        present = [p for p in present if p.file.first > max(each.file.last for each in notebooks)]
    if not present:
        return Submission(papers[-1], papers, withdrawn=True, left_out=papers)

    latest: dict[tuple[int, str], int] = defaultdict(int)
    for paper in papers:
        latest[paper.attempt] = max(latest[paper.attempt], paper.serial)
    undated = {download for (download, attempt), time in latest.items() if attempt and not time}
    dated = all(latest.values())

    def when(paper: Paper) -> tuple[object, ...]:
        if dated:
            return latest[paper.attempt], paper.file.first
        # Where a date cannot be read, its words say nothing of the order.
        return paper.file.first, latest[paper.attempt] * (paper.file.first not in undated)

    def rank(paper: Paper) -> tuple[object, ...]:
        return (
            bool(paper.work),
            paper.file.is_notebook,
            when(paper),
            paper.answered(assignment),
            paper.file.suffix != ".txt",
            paper.serial,
        )

    chosen, *rest = sorted(present, key=rank, reverse=True)
    names, seen = {chosen.own_name}, {chosen.file.data}
    beside, left_out, repeats = [], [], []
    for paper in rest:
        if paper.file.data and paper.file.data in seen:
            repeats.append(paper)
        elif paper.file.is_notebook or paper.file.problem or paper.own_name in names:
            left_out.append(paper)
        else:
            beside.append(paper)
            # Each attempt has a receipt, and any of them may hold a typed answer.
            names |= {paper.own_name} - {".txt"}
        seen.add(paper.file.data)
    # The latest attempt comes first. Within one, page 2 comes before page 10.
    beside.sort(key=lambda paper: re.sub(r"\d+", lambda n: n[0].zfill(20), paper.own_name))
    beside.sort(key=when, reverse=True)
    return Submission(chosen, papers, beside=beside, left_out=left_out, repeats=repeats)


def _labelled(submissions: list[Submission]) -> list[Submission]:
    """Name each submission for marks.csv. A name, once given, never passes to another person."""
    holders, wishers = defaultdict(list), defaultdict(list)
    for each in submissions:
        wishers[each.student].append(each)
        for label in _former_labels(each):
            holders[label].append(each)
    named = [_named(each, holders[each.student] or wishers[each.student]) for each in submissions]
    current = {each.labels[0] for each in named}
    # The members of a group share one file, and so one id.
    files = {(each.student, each.file.copy) for each in named if not each.withdrawn}
    typed = Counter(student for student, _ in files)
    return [
        replace(
            each,
            labels=[*each.labels, *(x for x in _former_labels(each) if x not in current)],
            duplicate=typed[each.student] > 1,
        )
        for each in named
    ]


def _named(each: Submission, claimants: list[Submission]) -> Submission:
    """Give a submission its student's name, with a number if others have a claim to that."""
    origin = each.paper.origin
    # Files that no platform tells apart may well be one person's, so they share a name.
    if not any(origin or other.paper.origin for other in claimants if other is not each):
        return replace(each, labels=[each.student])
    label = normalised(f"{each.student} ({origin.number if origin else each.file.name})")
    paper = replace(each.paper, student=each.paper.typed_id or label)
    return replace(each, paper=paper, labels=[label])


def _former_labels(each: Submission) -> list[str]:
    return list(dict.fromkeys(label for paper in each.papers for label in paper.file.labels))
