"""A class list, and the ways to find somebody on it."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from wrmc._handouts.ids import normalised
from wrmc_grader.files import Origin
from wrmc_grader.sheets import Value
from wrmc_grader.submission import Member

Table = list[list[str]]


@dataclass(frozen=True)
class Roster:
    platform: str
    members: Sequence[Member]
    sheet: Callable[[Mapping[Member, float]], list[list[Value]]]  # makes upload/grades.csv
    notes: Sequence[str] = ()
    nameless: str = ""  # what the platform calls everybody in anonymous marking
    ungrouped: Collection[str] = ()  # what it calls the group of all who are in none

    @cached_property
    def has_groups(self) -> bool:
        return any(member.group for member in self.members)

    @cached_property
    def by_number(self) -> dict[str, Member]:
        return {same_id(member.number): member for member in self.members}

    @cached_property
    def by_id(self) -> dict[str, Member]:
        """Only the ids that are one student's."""
        holders = defaultdict(set)
        for member in self.members:
            for each in member.ids:
                holders[same_id(each)].add(member)
        return {each: members.pop() for each, members in holders.items() if len(members) == 1}

    @cached_property
    def names(self) -> dict[str, str]:
        """By the platform's number, and by each id."""
        return {key: member.name for key, member in (self.by_id | self.by_number).items()}

    @cached_property
    def by_name(self) -> dict[str, list[Member]]:
        """By the letters of a name, with its words in any order."""
        found = defaultdict(list)
        for member in (each for each in self.members if words(each.name)):
            for name in set(map("".join, permutations(words(member.name)[:5]))):
                found[name].append(member)
        return dict(found)

    @cached_property
    def by_letters(self) -> dict[str, list[Member]]:
        """By id, less those so short that a file's name may hold them by chance."""
        ids = {letters(x): [member] for x, member in self.by_id.items()}
        return {x: members for x, members in ids.items() if len(x) > (4 if x.isdecimal() else 2)}

    def group(self, folder: str) -> list[Member]:
        """Return the members of the group of this name. Moodle drops some of its punctuation."""
        alike = [x for x in self.members if x.group and letters(x.group) == letters(folder)]
        same = [x for x in alike if words(x.group) == words(folder)]
        return next((each for each in (alike, same) if len({x.group for x in each}) == 1), [])

    def team_of(self, member: Member) -> list[Member]:
        """Return all who share a student's marks. A plain list's groups may only be tutorials."""
        if self.platform != "moodle" or not member.group or member.group in self.ungrouped:
            return [member]
        return [each for each in self.members if each.group == member.group]

    def owners(self, ids: Iterable[str]) -> dict[str, Origin]:
        """Return the platform's person, or group, for each of these ids that the list has."""
        if self.platform == "plain":
            return {}
        found = {x: member for x in ids if (member := self.by_id.get(same_id(x)))}
        if not self.has_groups:
            return {x: Origin(self.platform, m.number, m.name) for x, m in found.items()}
        # A group's number may be a person's too, so the two must never be compared.
        groups = {x: m.group for x, m in found.items() if m.group not in {"", *self.ungrouped}}
        return {x: Origin(self.platform, "", name, group=name) for x, name in groups.items()}


def distinct(members: Iterable[Member]) -> list[Member]:
    return list({same_id(each.number): each for each in members}.values())


def same_id(text: str) -> str:
    """Return one form for an id, whatever a spreadsheet has done to its zeros."""
    found = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text := normalised(text).lstrip("'#"))
    return found[1] if found else text


def spellings(*cells: str) -> list[str]:
    """Return these ids, and the part of any email address before its @."""
    ids = [*cells, *(cell.partition("@")[0] for cell in cells)]
    return list(dict.fromkeys(filter(None, ids)))


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", normalised(name))


def letters(name: str) -> str:
    return "".join(words(name))
