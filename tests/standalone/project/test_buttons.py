"""A slip in the list of buttons is named, and does not just leave a button out."""

import pytest

from wrmc_site.build.markup import checked


def with_copy(**options):
    return {"code": {"copy": {"label": "Copy", **options}}, "written": {}}


def test_a_button_may_be_on_any_kinds_of_its_group():
    assert checked(with_copy(on=["own", "cell"])) == with_copy(on=["own", "cell"])


@pytest.mark.parametrize(
    "options", [{"on": ["cells", "own"]}, {"on": ["answer"]}, {"on": "cell"}, {"on": []}, {}]
)
def test_a_button_that_would_be_missing_is_refused(options):
    with pytest.raises(ValueError, match=r'"copy" .* must list some of \["cell", "exercise"'):
        checked(with_copy(**options))
