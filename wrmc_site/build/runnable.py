"""The HTML around a block of code that runs, in a chapter or an assignment."""

from html import escape

BUTTONS = {"add": "Add a cell"}
STATUS = '<span class="run-status" role="status"></span>'


def opening(cell_id: str, kind: str = "cell", **data: str) -> str:
    return f"<div {attributes(cell_id, runnable=kind, **data)}>"


def attributes(cell_id: str, **data: str) -> str:
    """A reader's own cells are stored under the `anchor` that they follow."""
    named = {"id": cell_id, "anchor": cell_id} | data
    pairs = [f'data-{name}="{escape(value)}"' for name, value in named.items()]
    return " ".join([f'id="cell-{escape(cell_id)}"', *pairs])


def bar(*names: str, before: str = "") -> str:
    # The buttons stay disabled until their script runs, so that they do not pretend.
    buttons = "".join(
        f'<button class="book-button" name="{name}" disabled{" hidden" * (name == "undo")}>'
        f"{BUTTONS.get(name, name.capitalize())}</button>"
        for name in names
    )
    return f'<div class="run-bar">{before}{buttons}{STATUS}</div>'


def file_chooser(label: str, options: str) -> str:
    return f'<label class="file-chooser">{label} <input type="file" {options} disabled></label>'


OWN_CELL = (
    '<template id="own-cell"><div data-runnable="own" data-own data-label="Your own Python code">'
    f'<div class="cell_input"><pre></pre></div>{bar("run", "stop", "delete", "undo", "add")}'
    "<output></output></div></template>"
)
