"""A panel of sliders in Jupyter, in the built book, and where there can be no sliders."""

import contextlib
import io
import json
import math
import sys
from html import escape
from importlib.util import find_spec
from typing import Any

from wrmc._interact.sliders import Panel


def has_widgets() -> bool:
    return _in_a_notebook() and find_spec("ipywidgets") is not None


def in_jupyter(panel: Panel) -> None:
    import ipywidgets

    # The browser sends one change at a time, and holds back all but the latest.
    widgets = {}
    for name, (low, high, step, start) in panel.sliders.items():
        kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
        digits = 0 if isinstance(step, int) else max(0, -math.floor(math.log10(step) + 1e-9))
        digits += round(step, digits) != step  # as for a step of 0.25
        shown = {"readout_format": f".{digits}f"}
        widgets[name] = kind(start, min=low, max=high, step=step, description=name, **shown)

    def show(**values: float) -> None:
        if (result := panel.function(**panel.settled(values))) is not None:
            _display(result)

    _display(ipywidgets.VBox([*widgets.values(), ipywidgets.interactive_output(show, widgets)]))


def in_built_page(panel: Panel) -> None:
    """Write the starting position as HTML, to which the page's script adds the sliders."""
    from urllib.parse import quote  # only the build needs it, so a page need not wait for it

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        result: Any = panel.function(**panel.start())
        picture = ""
        if hasattr(result, "_repr_svg_"):
            address = f"data:image/svg+xml,{quote(result._repr_svg_())}"
            picture = f'<img alt="{escape(repr(result).strip("<>"))}" src="{address}">'
        elif result is not None:
            print(repr(result))
    text = printed.getvalue() and f"<pre>{escape(printed.getvalue())}</pre>"
    values = ", ".join(f"{name} = {value:g}" for name, value in panel.start().items())
    html = (
        f'<div class="sliders" data-sliders="{escape(json.dumps(panel.description()))}">'
        f'<p>{escape(values)}</p><div class="sliders-result">{text}{picture}</div></div>'
    )
    _display({"text/html": html}, raw=True)


def once(panel: Panel) -> None:
    if (result := panel.function(**panel.start())) is not None:
        (_display if _in_a_notebook() else print)(result)
    if _in_a_notebook() and not has_widgets():
        print("For the sliders, run %pip install ipywidgets, and reload the page.")


def _in_a_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def _display(value: object, **options: object) -> None:
    sys.modules["IPython.display"].display(value, **options)
