"""Open the files that were handed in."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from wrmc._handouts.ids import normalised
from wrmc._handouts.masters import Assignment, assignment_in
from wrmc._work.rebuild import rebuild
from wrmc._work.work import UngradableError
from wrmc_grader.files import File, Origin
from wrmc_grader.intake import platforms
from wrmc_grader.submission import Paper


def papers_of(files: Sequence[File], assignment: Assignment) -> list[Paper]:
    """Open each file, once for each of its senders, in the order of arrival."""
    origins = platforms.origins(files)
    return [
        open_paper(file, origin, assignment)
        for file in sorted(files, key=lambda file: (file.first, file.name))
        for origin in origins.get(file.name, [None])
        if origin or not (origins and platforms.is_index(file))
    ]


def reread_names(
    papers: Sequence[Paper], listed: Mapping[str, str], assignment: Assignment
) -> list[Paper]:
    """Let the class list settle which number in a file's name is its sender's."""
    origins = platforms.origins(list({x.file.copy: x.file for x in papers}.values()), listed)
    return [
        open_paper(paper.file, senders[0], assignment)
        if (senders := origins.get(paper.file.name, [])) and _is_reread(paper, senders[0])
        else paper
        for paper in papers
    ]


def _is_reread(paper: Paper, sender: Origin) -> bool:
    return sender.platform == "canvas" and paper.origin != sender


def open_paper(file: File, origin: Origin | None, assignment: Assignment) -> Paper:
    if origin:
        name = origin.ids[-1] if origin.platform == "blackboard" else origin.name or origin.number
    else:
        name = file.name[: len(file.name) - len(file.suffix)]
    sender, failure = normalised(name), file.problem
    if not (failure or file.is_notebook):
        failure = "no notebook in the zip" if ".zip/" in file.name else "not a notebook"
    if failure:
        return Paper(file, sender, origin, failure=failure)
    try:
        work = rebuild(file.data, assignment)
    except UngradableError as error:
        return Paper(file, sender, origin, failure=str(error))
    typed = work.student_id
    # A repaired id says whose the work is. The answers are still for the model that they saw.
    if file.repaired and file.model_id is not None:
        work = replace(work, student_id=file.model_id)
    return Paper(file, typed or sender, origin, work, typed_id=typed)


def other_assignments(files: Sequence[File], assignment: Assignment) -> Counter[str]:
    """Count the notebooks of each other assignment, if they outnumber ours by over 4 to 1.

    One that has lost its assignment's name counts under "".
    """
    others: Counter[str] = Counter()
    ours = 0
    for file in files:
        paper = open_paper(file, None, assignment)
        ours += bool(paper.work)
        if paper.failure.startswith(f"not {assignment.name}:") and b'"source"' in file.data:
            named = assignment_in(file.data)
            others[named.name if named and named.name != assignment.name else ""] += 1
        if 5 * ours >= len(files):
            break
    return others if others.total() > 4 * ours else Counter()
