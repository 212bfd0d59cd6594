"""The page cannot run the BlackJAX example, so it shows a copy of the file that is tested."""

import pytest

from tests.support.paths import ROOT
from tools.tidy import read


@pytest.mark.page("09-after-the-paper")
def test_the_chapter_shows_the_blackjax_example_as_it_is():
    example = (ROOT / "examples" / "blackjax_nuts.py").read_text(encoding="utf-8")
    cells = read(ROOT / "book" / "09-after-the-paper.ipynb").cells
    assert any(f"```python\n{example}```" in cell.source for cell in cells)
