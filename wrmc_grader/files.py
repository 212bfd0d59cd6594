"""Something that was handed in, and who the platform says that it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from wrmc._handouts.ids import digest, slug


@dataclass(frozen=True)
class File:
    """Its path in the download, and its bytes or why there are none. The record adds the rest."""

    name: str
    data: bytes = b""
    problem: str = ""
    copy: str = ""  # its name in copies/
    first: int = 0  # the number of the download that brought it
    last: int = 0  # and of the latest that held it
    root: str = ""  # the folder that held the whole of that download
    labels: Sequence[str] = ()  # what marks.csv has called its owner
    date: str = ""  # when the download that brought it was graded
    withdrawn: bool = False
    repaired: bool = False  # the instructor has edited the copy
    model_id: str | None = None  # the id that it came with, which seeds its model for good

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def is_notebook(self) -> bool:
        # Browsers sometimes save a notebook as .json or .ipynb.txt.
        disguised = self.suffix in {".json", ".txt", ""} or self.repaired
        return self.suffix == ".ipynb" or (disguised and b'"cell_type"' in self.data)

    def name_for_copy(self) -> str:
        code = digest(self.name + digest(self.data))[:10]
        suffix = self.suffix if re.fullmatch(r"\.[a-z0-9]{1,8}", self.suffix) else ""
        stem = slug(self.name.removesuffix(".ipynb"))
        return f"{stem}-{code}{'.ipynb' if self.is_notebook else suffix}"


@dataclass(frozen=True)
class Origin:
    platform: str
    number: str  # the person: classes have namesakes, and anonymous marking has one name for all
    name: str
    prefix: str = ""  # what the platform put before the student's own file name
    serial: int = 0  # greater for later work, where the platform tells
    attempt: str = ""  # where one download holds several
    ids: tuple[str, ...] = ()  # what else a class list may call the person
    group: str = ""  # its name on the class list, if the work is a group's

    @property
    def person(self) -> tuple[str, str]:
        return (
            (f"{self.platform} group", self.group) if self.group else (self.platform, self.number)
        )


Origins = dict[str, list[Origin]]
