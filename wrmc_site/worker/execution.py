"""Run one piece of code as a notebook would, with its output going where it is told."""

import ast
import builtins
import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, NoReturn

import numpy as np

import wrmc
from wrmc._interact import controls
from wrmc._interact.sliders import Panel
from wrmc._sketch.svg import Picture

from . import integers, unshown
from .output import Output, Stream

_outputs: list[Output] = []  # the last is that of the code now running


def first_names() -> dict[str, Any]:
    """Return the names that are there before any cell has run."""
    python = {"__name__": "__main__", "__builtins__": builtins, integers.WIDE: integers}
    python[unshown.NOTICE] = _notice_unshown
    # The built-in exit() closes stdin, which help() needs.
    ours = {"display": display, "input": _no_input, "exit": sys.exit, "quit": sys.exit}
    return python | ours | {"np": np, "wrmc": wrmc}


def display(*values: object) -> None:
    """Show each value below the cell, as a picture if it has one."""
    _outputs[-1].display(*values)


@contextmanager
def showing(output: Output, panels: list[Panel] | None = None) -> Iterator[None]:
    """Send what is printed to `output`. Each call of `wrmc.interact` adds to `panels`."""

    def put_up(panel: Panel) -> None:
        if panels is None:
            raise RuntimeError("wrmc.interact cannot be called by a function that has sliders.")
        panels.append(panel)
        output.sliders(json.dumps(panel.description()))

    shown_before, page_before = warnings.showwarning, controls.page
    warnings.showwarning, controls.page = _show_warning, put_up
    _outputs.append(output)
    try:
        with redirect_stdout(Stream(output, "stdout")), redirect_stderr(Stream(output, "stderr")):
            yield
    finally:
        _outputs.pop()
        warnings.showwarning, controls.page = shown_before, page_before


def execute(source: str, file: str, names: dict[str, Any], watched: bool = False) -> object:
    """Run some code. Return the value of its last line, if that has one to show."""
    tree = ast.parse(source, file)
    shows = tree.body and not source.rstrip().endswith(";")
    last = tree.body.pop() if shows and isinstance(tree.body[-1], ast.Expr) else None
    if watched:
        tree = integers.watched(unshown.watched(tree))
        last = last and integers.watched(ast.Module([last], [])).body[0]
    exec(compile(tree, file, "exec"), names)
    if isinstance(last, ast.Expr):
        return eval(compile(ast.Expression(last.value), file, "eval"), names)
    return None


def _notice_unshown(value: object, line: int) -> None:
    if isinstance(value, Picture):
        _outputs[-1].note(unshown.ADVICE.format(line))


def _show_warning(message: object, category: type, *_where: object, **_more: object) -> None:
    print(f"{category.__name__}: {integers.explained(str(message))}", file=sys.stderr)


def _no_input(_prompt: str = "") -> NoReturn:
    raise RuntimeError("A cell on the page cannot ask for input. Write the value into the code.")
