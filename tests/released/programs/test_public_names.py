"""Between them, the released programs use every public name, argument and flag.

Their text is read, and not run. An argument counts only if it is passed by its name, since the name
is public too. When this fails, add to the program of the coming release, and to no earlier one.
"""

import ast
import inspect
import re
from collections import defaultdict
from pkgutil import resolve_name

import pytest

import wrmc
from tests.released.programs.test_program import PROGRAMS
from tests.support.paths import BOOK
from wrmc.cli import main
from wrmc.coursework import check_answer

pytestmark = pytest.mark.page("d-reference")

APPENDIX = BOOK / "d-reference.md"
NODES = [node for path in PROGRAMS.values() for node in ast.walk(ast.parse(path.read_bytes()))]
# As --help lists them.
COMMAND = re.compile(r"^ {4}(\w+)", re.MULTILINE)
FLAG = re.compile(r"^ {2}(?:-\w.*?, )?(--[\w-]+)", re.MULTILINE)
# A Rule is only a type. A LiveFigure needs a private type, so only live.figure can make one.
NEVER_CALLED = {"Rule", "LiveFigure"}


def last_name(node):
    """Return the c of `c` or of `a.b.c`, and None for any other code."""
    if isinstance(node, ast.Name):
        return node.id
    return node.attr if isinstance(node, ast.Attribute) else None


def is_public(name):
    return not name.startswith("_")


def exported():
    """Yield the name and value of all that appendix D lists, or that a public module exports."""
    listed = re.findall(r"\.\. auto\w+:: (\S+)", APPENDIX.read_text(encoding="utf-8"))
    assert "wrmc.Chain" in listed  # so that a new layout of the appendix is noticed
    waiting = ["wrmc", "wrmc.live", "wrmc.coursework", *listed]
    while waiting:
        path = waiting.pop()
        value = resolve_name(path)
        if inspect.ismodule(value):
            waiting += [f"{path}.{name}" for name in getattr(value, "__all__", ())]
        else:
            yield path.rpartition(".")[2], value


def documented_attributes(cls):
    _, _, rest = inspect.getdoc(cls).partition("Attributes\n----------\n")
    section, _, _ = rest.partition("\n\n")
    return re.findall(r"^\w+", section, re.MULTILINE)


def results():
    """Return an object of each class that is not exported, but whose fields a reader uses."""
    chain, f = wrmc.models.counterexample()
    trace = chain.simulate(100, rng=0)
    return trace.summary(), trace.histogram(f, [-1, 0, 1]), check_answer(1, 1)


def public():
    """Yield every public name with its value, or with None for a field."""
    for name, value in exported():
        yield name, value
        if inspect.isclass(value):
            yield from ((x, member) for x, member in inspect.getmembers(value) if is_public(x))
            yield from ((x, None) for x in documented_attributes(value))
    for result in results():
        yield from ((x, getattr(type(result), x, None)) for x in dir(result) if is_public(x))


def named_arguments(function):
    return [
        each.name
        for each in inspect.signature(function).parameters.values()
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY) and each.name != "self"
    ]


def help_for(command, capsys):
    with pytest.raises(SystemExit):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_every_name_is_used():
    assert {name for name, _ in public()} - {last_name(node) for node in NODES} == set()


def test_every_argument_is_passed_by_its_name():
    passed = defaultdict(set)
    for node in NODES:
        if isinstance(node, ast.Call):
            passed[last_name(node.func)] |= {keyword.arg for keyword in node.keywords}
    unused = {
        f"{name}({argument}=)"
        for name, value in public()
        if callable(value) and name not in NEVER_CALLED
        for argument in named_arguments(value)
        if argument not in passed[name]
    }
    assert unused == set()


def test_every_command_is_given_each_of_its_flags(capsys):
    """A flag counts if it is written in one list with its command."""
    lists = [
        {each.value for each in node.elts if isinstance(each, ast.Constant)}
        for node in NODES
        if isinstance(node, ast.List)
    ]
    names = COMMAND.findall(help_for([], capsys))
    assert "grade" in names  # so that a new layout of the help is noticed
    wanted = []
    for command in [[], *([name] for name in names)]:
        flags = FLAG.findall(help_for(command, capsys))
        flags.remove("--help")
        wanted += [command, *([*command, flag] for flag in flags)]
    assert [words for words in wanted if not any(x.issuperset(words) for x in lists)] == []
