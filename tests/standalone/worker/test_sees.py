"""Which cells a cell sees. The page's scripts have the same rule, and are tested on these cases."""

import json

import pytest

from tests.support.paths import ROOT
from wrmc_site.worker.plan import PageCell

TABLE = json.loads((ROOT / "web" / "cells" / "sees.cases.json").read_bytes())


def cell(row):
    return PageCell("", row["kind"], "", within=row["within"])


@pytest.mark.parametrize("row", TABLE["cases"], ids=lambda row: row["kind"] + row["within"])
def test_a_cell_sees_what_the_page_says_it_does(row):
    seen = [name for name, above in TABLE["above"].items() if cell(row).sees(cell(above))]
    assert seen == row["sees"]
