"""Choose which tests run, by their markers. README.md, in the folder above, lists the tiers."""

import pytest

# In Firefox, the checks of every chapter try this one alone, unless they are asked for all.
FIREFOX_CHAPTER = "02-"
NEEDS_MORE_THAN_PYTHON = {
    "browser",
    "running_chromium",
    "site",
    "small_site",
    "file",
    "fork_server",
}


def first_few(values, count):
    """Return parameters of which only the first `count` run without --all."""
    return [
        pytest.param(value, marks=[pytest.mark.slow] * (place >= count))
        for place, value in enumerate(values)
    ]


def pytest_addoption(parser):
    add = parser.addoption
    add("--quick", action="store_true", help="leave out what needs a build, browser or kernel")
    add("--all", action="store_true", help="add the sweeps, the slow tests and Firefox")
    add("--all-in-firefox", action="store_true", help="as --all, with every chapter in Firefox")
    add("--page", metavar="NAME", help="only what --all would check of this page of the book")
    add("--no-skips", action="store_true", help="count a skipped test as a failure")


def pytest_collection_modifyitems(config, items):
    chosen = {item: is_chosen(item, config.option) for item in items}
    config.hook.pytest_deselected(items=[item for item in items if not chosen[item]])
    items[:] = [item for item in items if chosen[item]]


def is_thorough(option):
    return bool(option.all or option.all_in_firefox or option.page)


def is_chosen(item, option):
    marks = {mark.name for mark in item.iter_markers()}
    pages = {name for mark in item.iter_markers("page") for name in mark.args}
    fixtures = getattr(item, "fixturenames", ())  # a notebook's cell has none
    if "firefox" in marks:
        is_spare = any(x[0].isdigit() and not x.startswith(FIREFOX_CHAPTER) for x in pages)
        is_spare &= "sweep" in marks or "file" in fixtures
        if "chromium_only" in marks or (is_spare and not option.all_in_firefox):
            return False
    is_quick = not marks & {"kernel", "slow"} and NEEDS_MORE_THAN_PYTHON.isdisjoint(fixtures)
    if option.quick and not is_quick:
        return False
    if option.page:
        return option.page in pages or "any_page" in marks
    is_long = marks & {"slow", "firefox"} or ("sweep" in marks and pages)
    return is_thorough(option) or not is_long


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped"):
        reporter.write_line("\nFailed: tests were skipped, and --no-skips allows none.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
