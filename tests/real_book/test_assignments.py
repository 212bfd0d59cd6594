"""Each real assignment can be done in its page, and the grader takes what the page gives."""

import pytest

from tests.standalone.coursework.notebooks import COURSE
from tests.support.pages import ASSIGNMENTS, pages
from tests.support.student import earn_full_marks


@pytest.mark.sweep
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", pages(ASSIGNMENTS))
def test_from_start_to_hand_in_for_full_marks(browser, site, name, tmp_path):
    earn_full_marks(browser, site, COURSE, name, tmp_path)
