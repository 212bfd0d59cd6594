"""Bring a folder of format 1 up to date. `record.py` has already given its record today's shape."""

from dataclasses import replace
from pathlib import Path

from wrmc._handouts.files import back_up
from wrmc._handouts.masters import Assignment
from wrmc_grader.files import File
from wrmc_grader.intake.papers import papers_of
from wrmc_grader.intake.people import gather
from wrmc_grader.intake.platforms import owner
from wrmc_grader.intake.receive import keep_copy
from wrmc_grader.marks.stamps import stamps_of
from wrmc_grader.record import FORMAT, GradingRecord, stored_files, with_labels


def as_it_was_marked(out: Path, record: GradingRecord, assignment: Assignment) -> GradingRecord:
    """Before anything new arrives, note what its marks call each person, and what they saw."""
    papers = [
        replace(paper, file=replace(paper.file, labels=[paper.typed_id or owner(paper.file.name)]))
        for paper in papers_of(stored_files(out, record), assignment)
    ]
    everyone, _ = gather(papers, assignment, {})
    shown = {each.labels[0]: stamps_of(each, assignment) for each in everyone}
    return replace(with_labels(record, everyone), shown=shown)


def upgraded(out: Path, record: GradingRecord) -> tuple[GradingRecord, list[str]]:
    """Back the old record up, and return the new one with what to tell the instructor."""
    notes = [f"record.json is now in format {FORMAT}. See {back_up(out / 'record.json')}."]
    for each in record.files:
        if each.problem:
            keep_copy(out, File(each.file), each.copy)
    counted = {each.copy for each in record.files}
    if lost := sorted({path.name for path in out.glob("copies/*.ipynb")} - counted):
        notes.append(
            f"{len(lost)} notebooks in copies/, such as {lost[0]}, had stopped counting. If "
            "they are not just older versions, grade the download that held them again."
        )
    return replace(record, format=FORMAT), notes
