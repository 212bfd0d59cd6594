"""Moodle: ``<name>_<participant>_assignsubmission_<kind>``, then ``/``, ``_/`` or ``_``."""

import re
from collections.abc import Sequence

from wrmc_grader.files import File, Origin, Origins

NAME = re.compile(r"(?:.*?/)??([^/]*?)_(\d+)_assignsubmission_[a-z]+(?:_/|/|_)")


def origins(files: Sequence[File]) -> Origins:
    return {
        file.name: [Origin("moodle", found[2], found[1], found[0])]
        for file in files
        if (found := NAME.match(file.name))
    }
