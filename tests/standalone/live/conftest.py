import pytest
from ipywidgets import widget_serialization

from wrmc.live import notebook

widget_with = widget_serialization["from_json"]


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    """What the figures have displayed: strings of HTML, and widgets."""
    outputs = []

    def display(forms, **_options):
        view = forms.get(notebook.WIDGET)
        outputs.append(
            widget_with(f"IPY_MODEL_{view['model_id']}", None) if view else forms["text/html"]
        )

    monkeypatch.delenv("WRMC_STATIC", raising=False)
    monkeypatch.setattr(notebook, "display", display)
    return outputs


@pytest.fixture
def static(monkeypatch, shown):
    """The same, as in the book's build."""
    monkeypatch.setenv("WRMC_STATIC", "1")
    return shown
