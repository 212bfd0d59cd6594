"""Which command runs which test. A slip here would leave a test out without a word."""

from types import SimpleNamespace

import pytest

from tests.support.tiers import is_chosen

COMMANDS = {
    "quick": {"quick": True},
    "test": {},
    "all": {"all": True},
    "all in Firefox": {"all_in_firefox": True},
    "check": {"page": "06-late"},
}
THOROUGH = {"all", "all in Firefox"}
mark = pytest.mark


def commands_that_run(marks, fixtures):
    def iter_markers(name=None):
        return [each for each in marks if name in (None, each.name)]

    item = SimpleNamespace(iter_markers=iter_markers, fixturenames=fixtures)
    unset = dict.fromkeys(["quick", "all", "all_in_firefox", "page"])
    return {x for x in COMMANDS if is_chosen(item, SimpleNamespace(**unset | COMMANDS[x]))}


@pytest.mark.parametrize(
    ("marks", "fixtures", "commands"),
    [
        ([], [], {"quick", "test", *THOROUGH}),
        ([mark.kernel], [], {"test", *THOROUGH}),
        ([], ["browser"], {"test", *THOROUGH}),
        ([mark.slow], [], THOROUGH),
        ([mark.any_page], ["site"], {"test", "check", *THOROUGH}),
        ([mark.sweep], ["browser"], {"test", *THOROUGH}),
        ([mark.sweep, mark.page("06-late")], ["browser"], {"check", *THOROUGH}),
        ([mark.sweep, mark.page("05-other")], ["browser"], THOROUGH),
        ([mark.firefox], ["browser"], THOROUGH),
        ([mark.firefox, mark.sweep, mark.page("02-early")], ["browser"], THOROUGH),
        ([mark.firefox, mark.sweep, mark.page("06-late")], ["browser"], {"all in Firefox"}),
        ([mark.firefox, mark.chromium_only], ["browser"], set()),
    ],
)
def test_the_markers_choose_the_commands(marks, fixtures, commands):
    assert commands_that_run(marks, fixtures) == commands
