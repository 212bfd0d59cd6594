"""A slip in the list of buttons is named, and does not just leave a button out."""

import pytest
from sphinx.errors import ExtensionError

from wrmc_site.build.markup import checked


def with_copy(**options):
    return {"code": {"copy": {"label": "Copy", **options}}, "written": {}}


def test_a_button_may_be_on_any_kinds_of_its_group():
    assert checked(with_copy(on=["own", "cell"])) == with_copy(on=["own", "cell"])


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"on": ["own", "cells"]}, 'is on "cells"'),
        ({"on": ["answer"]}, 'is on "answer"'),
        *((options, "needs a list") for options in ({"on": "cell"}, {"on": []}, {})),
    ],
)
def test_a_button_that_would_be_missing_is_refused(options, told):
    with pytest.raises(ExtensionError, match=f'"copy" {told}.* Choose from .*"exercise"'):
        checked(with_copy(**options))
