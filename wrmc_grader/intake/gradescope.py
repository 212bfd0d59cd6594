"""Gradescope: ``submission_<number>/<file>``, with the people in ``submission_metadata.yml``."""

import contextlib
import re
from collections.abc import Sequence

import yaml

from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(r"(?:.*?/)??(submission_(\d+))/")
INDEX = "submission_metadata.yml"


def origins(files: Sequence[File]) -> Origins:
    senders: dict[str, list[tuple[str, str, str]]] = {}
    for file in (file for file in files if file.name.endswith(INDEX)):
        # Without the names, each submission still counts as a person.
        with contextlib.suppress(yaml.YAMLError, AttributeError, TypeError, KeyError):
            senders |= _senders(file.data)
    result = {}
    for file in files:
        if found := NAME.match(file.name):
            # A new attempt has a new number, and a group's has several senders.
            result[file.name] = [
                Origin(
                    "gradescope",
                    email or sid or f"{found[2]} {place or ''}".strip(),
                    name or found[1],
                    found[0],
                    int(found[2]),
                    found[2],
                    tuple(filter(None, (sid, email))),
                )
                for place, (name, sid, email) in enumerate(senders.get(found[1]) or [("", "", "")])
            ]
    return result


def _senders(data: bytes) -> dict[str, list[tuple[str, str, str]]]:
    # This loader leaves every value as text, so the id 007 stays 007.
    index = yaml.load(data, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    return {
        folder: [
            (str(each.get(":name", "")), str(each.get(":sid", "")), str(each.get(":email", "")))
            for each in submission[":submitters"]
        ]
        for folder, submission in index.items()
    }
