"""Tell which of the class list's groups each of Moodle's folders belongs to."""

import re
from collections.abc import Sequence
from dataclasses import replace

from wrmc._handouts.ids import normalised
from wrmc_grader.files import Origin
from wrmc_grader.submission import Paper
from wrmc_grader.upload.roster import Roster, letters

# Moodle puts everybody who is in no group into one, whose name is in the teacher's language.
DEFAULT_GROUP = re.compile(
    r"(?i)default group|standa?ard-?gr\w+|groupe par défaut|grupo (?:por defecto|padrão)"
    r"|gruppo di default"
)
# Its folder has the number 0, or none.
ITS_FOLDER = re.compile(r"(?:^|/)([^/_]+)_(?:0_)?assignsubmission_")


def ungrouped(roster: Roster, papers: Sequence[Paper]) -> set[str]:
    """Return the names of the list's groups that are no team."""
    folders = {letters(x[1]) for paper in papers if (x := ITS_FOLDER.search(paper.file.name))}
    groups = {member.group for member in roster.members if member.group}
    return {name for name in groups if DEFAULT_GROUP.fullmatch(name) or letters(name) in folders}


def with_groups(papers: Sequence[Paper], roster: Roster) -> list[Paper]:
    """Give the files in all of a group's folders one sender, which is the group."""
    return [_with_group(paper, roster) for paper in papers] if roster.has_groups else list(papers)


def _with_group(paper: Paper, roster: Roster) -> Paper:
    if not ((origin := paper.origin) and origin.platform == "moodle"):
        return paper
    if members := roster.group(origin.name):
        return replace(paper, origin=replace(origin, group=members[0].group))
    if not (name := _group_of_member(origin, roster)):
        return paper
    student = paper.typed_id or normalised(name)
    return replace(paper, origin=replace(origin, group=name), student=student)


def _group_of_member(origin: Origin, roster: Roster) -> str:
    """Before Moodle 4.1, each member had a folder "<group>-<member>", with the same files."""
    if roster.platform != "moodle" or not (member := roster.by_number.get(origin.number)):
        return ""
    folders = {letters(member.group + name) for name in (member.name, roster.nameless)}
    return member.group if letters(origin.name) in folders else ""
