"""The instructor's pages, and the files from which ``wrmc mark`` works."""

import base64
import binascii
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any
from urllib.parse import quote

from wrmc._handouts.ids import digest, file_name
from wrmc._handouts.masters import Assignment
from wrmc_grader.entries import NOTHING, Award
from wrmc_grader.files import File
from wrmc_grader.marks.matching import person_id
from wrmc_grader.pages.class_page import class_page
from wrmc_grader.pages.documents import link
from wrmc_grader.pages.evidence import evidence, guidance
from wrmc_grader.pages.failures import failures
from wrmc_grader.pages.feedback import macros_of, said_of, score
from wrmc_grader.pages.markup import Style, inline, page, table, tag
from wrmc_grader.status import status
from wrmc_grader.submission import Submission, sections

SMALL = 4_000  # characters of base64. A larger picture gets a file, so the pages stay light.
CLASS = "marking/class.json"


def marker_files(
    rows: Sequence[Submission], unowned: Sequence[File], assignment: Assignment
) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name and bytes. The page follows the last, so all is ready by then."""
    pictures: dict[str, bytes] = {}

    def place(kind: str, data: str) -> str:
        if len(data) < SMALL:
            return inline(kind, data)
        name = f"marking/pictures/{digest(data)[:20]}.{kind.removeprefix('image/')}"
        try:
            pictures[name] = base64.b64decode(f"{data}==")
        except (binascii.Error, ValueError):
            return ""
        return name

    feedback = {feedback_address(each): each for each in rows if not each.absent}
    cells, work, students = sections(assignment), {}, []
    for address, each in feedback.items():
        style = Style(place, macros_of(each))
        work[address] = {name: evidence(each, cells[name], assignment, style) for name in cells}
        # Named by its content, so that a page which is open never shows new work as the old.
        data = json.dumps(work[address]).encode()
        name = f"marking/work/{digest(data)[:20]}.json"
        students.append(_student(each, address, assignment) | {"work": name})
        yield name, data
        yield from pictures.items()
        pictures.clear()
    questions = list(map(guidance, cells.values()))
    yield "marking.html", _overview(feedback, work, questions, unowned, assignment)
    people = {
        "assignment": assignment.name,
        "questions": questions,
        "students": students,
        "absent": [_names(each) for each in rows if each.absent],
        "left_out": list(map(link, unowned)),
    }
    # A mark for earlier work is not yet a mark.
    awards = [{**each.awards, **dict.fromkeys(each.stale, Award())} for each in feedback.values()]
    yield "class.html", class_page(people, awards)
    yield CLASS, json.dumps(people).encode()


def feedback_address(each: Submission) -> str:
    return f"feedback/{file_name(each.labels[0], each.file.copy * each.duplicate)}.html"


def _names(each: Submission) -> dict[str, Any]:
    """Return what a marker may know a student by."""
    origin = each.paper.origin
    listed = "; ".join(filter(None, (member.name for member in each.members)))
    sender = origin.name if origin else each.file.name
    ids = [x for member in each.members for x in (*member.ids, member.number)]
    # A group's number would be taken for a participant's.
    ids += [*origin.ids, origin.number] if origin and not each.is_group else []
    return {
        "label": each.labels[0],
        "name": f"{sender}: {listed}" if each.is_group and listed else listed or sender,
        "ids": list(dict.fromkeys(ids)),
    }


def _student(each: Submission, address: str, assignment: Assignment) -> dict[str, Any]:
    automatic, failed = each.automatic_marks, failures(each, assignment)
    follows = {name: done.follows for name, done in each.tests.items()}
    return _names(each) | {
        "id": person_id(each),
        "status": status(each),
        "feedback": quote(address),
        "questions": {
            name: {
                "slot": asdict(slot),
                "automatic": automatic.get(name),
                "failure": failed.get(name),
                "follows": follows.get(name, []),
                "stamp": each.stamps[name],
                "stale": each.entries[name].given if name in each.stale else None,
                "graded": each.entries[name].given if name in each.entries else NOTHING,
            }
            for name, slot in each.slots.items()
        },
    }


def _overview(
    feedback: dict[str, Submission],
    work: dict[str, dict[str, str]],
    questions: list[dict[str, Any]],
    unowned: Sequence[File],
    assignment: Assignment,
) -> bytes:
    links = {
        address: f'<a href="{quote(address)}">{tag("span", each.labels[0])}</a>'
        for address, each in feedback.items()
    }
    rows = [
        [
            links[address],
            tag("span", status(each)),
            "<br>".join(
                f"{link(paper.file)} {tag('code', paper.file.copy)}"
                for paper in [each.paper, *each.beside, *each.left_out, *each.repeats]
            ),
        ]
        for address, each in feedback.items()
    ]
    written = [question for question in questions if question["written"]]
    parts = [tag("p", "For the marker only: this page holds the model answers.", "box lost")]
    parts += [f'<p><a href="#{each["name"]}">Go to {each["name"]}</a></p>' for each in written]
    parts.append(table(["Student", "Status", "Files, and their copies"], rows))
    parts += [f'<p class="box lost">Left out, as nobody\'s: {link(file)}</p>' for file in unowned]
    for question in written:
        name = question["name"]
        parts.append(f'<h2 id="{name}">{name}</h2>{question["rubric"]}')
        parts.append(f"<details><summary>Model answer</summary>{question['model']}</details>")
        for address, each in feedback.items():
            mark, key = score(each, assignment.questions[name]), tag("small", each.slots[name].key)
            heading = f"<h3>{links[address]}: {mark} {key}</h3>"
            said = f'<div class="remark">{said_of(each, name)}</div>'
            parts.append(f'<section class="box">{heading}{work[address][name]}{said}</section>')
    return page(f"{assignment.name}: marking", parts)
