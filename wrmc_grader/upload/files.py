"""Make the two files that go back to the platform."""

import codecs
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from wrmc._handouts.ids import file_name
from wrmc._handouts.masters import Assignment
from wrmc_grader.files import Origin
from wrmc_grader.pages.feedback import feedback_page
from wrmc_grader.pages.feedback_notebook import feedback_notebook
from wrmc_grader.sheets import new_sheet
from wrmc_grader.status import the_first
from wrmc_grader.submission import Member, Paper, Submission
from wrmc_grader.upload.canvas import ANONYMOUS
from wrmc_grader.upload.moodle import GROUP_FEEDBACK
from wrmc_grader.upload.roster import Roster

MOST_NAMED = 10


def final_marks(
    roster: Roster, rows: Sequence[Submission], assignment: Assignment
) -> dict[Member, Submission]:
    """Return the submission of each student whose marks are ready for the platform."""
    counts = Counter(member for each in rows for member in each.members)
    owners = {member: each for each in rows if not each.absent for member in each.members}
    return {
        member: each
        for member in roster.members
        if (each := owners.get(member))
        and counts[member] == 1
        and not (each.to_mark(assignment) or each.held or member.excused)
    }


def upload_files(
    roster: Roster, rows: Sequence[Submission], assignment: Assignment
) -> tuple[dict[str, bytes], list[str]]:
    """Return the files, which hold only final marks, and what to tell the instructor."""
    counts = Counter(member for each in rows for member in each.members)
    owners = {member: each for each in rows if not each.absent for member in each.members}
    final = final_marks(roster, rows, assignment)
    feedback = {m: dict(_feedback(m, each, roster, assignment)) for m, each in final.items()}
    waiting = [member for member, each in owners.items() if not (member in final or each.held)]
    lists = {
        "Not in the upload, as two submissions are theirs": [m for m in waiting if counts[m] > 1],
        "Not in the upload, as their marks are not final": [
            member for member in waiting if counts[member] == 1 and not member.excused
        ],
        "Not in the upload, as they are excused": [m for m in waiting if m.excused],
        "The platform has no file of theirs to carry feedback, so send it by hand": [
            member for member, files in feedback.items() if not files
        ],
    }
    notes = [f"The upload has marks for {len(final)} of {len(roster.members)} students."]
    for words, members in lists.items():
        labels = [m.label if owners[m].is_group else owners[m].labels[0] for m in members]
        notes += [f"{words}: {the_first(labels, MOST_NAMED)}."] * bool(labels)
    notes += dict.fromkeys(f"Not in the upload: {each.held}" for each in rows if each.held)

    if any(x.paper.origin and x.paper.origin.platform == "canvas-anonymous" for x in rows):
        notes += [ANONYMOUS] * (ANONYMOUS not in roster.notes)
    if any(each.is_group for each in final.values()):
        notes.append(GROUP_FEEDBACK)

    totals = {member: sum(each.marks.values()) for member, each in final.items()}
    grades = new_sheet(roster.sheet(totals), codecs.BOM_UTF8 * (roster.platform == "plain"))
    archive = _zipped({name: data for files in feedback.values() for name, data in files.items()})
    return {"upload/grades.csv": grades, "upload/feedback.zip": archive}, [*notes, *roster.notes]


def _feedback(
    member: Member, each: Submission, roster: Roster, assignment: Assignment
) -> Iterator[tuple[str, bytes]]:
    """Yield the feedback under the name by which the platform will find its student."""
    papers = [each.paper, *each.beside, *each.left_out, *each.repeats]
    sent = [(paper, paper.origin) for paper in papers if paper.origin and paper.origin.prefix]
    source = sent[0][1].platform if sent else roster.platform
    if source == "moodle":
        name = file_name(member.name).replace("_", "-")
        made_up = f"{name}_{member.number}_assignsubmission_file/"
        # Before Moodle 4.1, each member of a group has a folder.
        folders = sorted((origin for _, origin in sent), key=lambda x: x.number != member.number)
        # Among groups, Moodle would read a participant's number as a group's. It skips group 0.
        if (folders and int(folders[0].number)) or not roster.has_groups:
            prefix = re.sub(r".*/(?=.)", "", folders[0].prefix) if folders else made_up
            yield f"{prefix}feedback.html", feedback_page(each, assignment)
    elif source == "canvas" or (source, roster.platform) == ("canvas-anonymous", "canvas"):
        # It reaches the student under the attachment's name, so it must be of that kind.
        for paper, origin in sorted(sent, key=lambda pair: -pair[1].serial):
            name = _for_canvas(
                paper, origin, origin.number if source == "canvas" else member.number
            )
            if name.lower().endswith(".zip"):
                yield name, _zipped({"feedback.html": feedback_page(each, assignment)})
                return
            if paper.file.is_notebook:
                yield name, feedback_notebook(each, assignment)
                return
    else:
        yield f"{file_name(member.number)}.html", feedback_page(each, assignment)


def _for_canvas(paper: Paper, origin: Origin, user: str) -> str:
    """Canvas takes the first two numbers for the user and the file, and skips a last part link…."""
    name = origin.name.replace("_", "")
    name = name if re.search(r"\D", name) and name != "anon" else f"student{name}"
    own = re.sub(r"(^|_)(link[^_]*)$", r"\1feedback-\2", paper.own_name.partition("/")[0])
    return f"{name}_{user}_{origin.serial}_{own}"


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            # With no date, the same marks give the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()
