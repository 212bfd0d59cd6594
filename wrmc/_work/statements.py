"""Split a cell into its top-level statements, and tell which names each sets and needs."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

COMMAND = re.compile(r"(?m)^([ \t]*)(?:%|!(?!=))[A-Za-z].*")  # one of Jupyter's own
SCOPES = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda
COMPREHENSIONS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp


@dataclass(frozen=True)
class Statement:
    """Several that share a line count as one."""

    lines: range
    text: str
    sets: set[str]
    needs: set[str]
    is_definition: bool  # it computes nothing, so it may be run early, or twice
    form: str  # the same for copies that differ only in layout, comments and docstring


def statements(source: str) -> list[Statement]:
    """Return none for a cell that cannot be parsed, since none of it would run."""
    groups: list[list[ast.stmt]] = []
    for node in _parsed(source):
        if groups and groups[-1][-1].end_lineno == node.lineno:
            groups[-1].append(node)
        else:
            groups.append([node])
    return [_statement(group, source.split("\n")) for group in groups]


def without(source: str, unwanted: Sequence[Statement]) -> str:
    numbers = {number for each in unwanted for number in each.lines}
    return "\n".join(line for n, line in enumerate(source.split("\n")) if n not in numbers)


def needed_for(names: Collection[str], among: Sequence[Statement]) -> list[Statement]:
    """Return the statements that set these names, and those that they need in turn."""
    found = [each for each in among if each.sets.intersection(names)]
    wider = set(names).union(*(each.needs for each in found))
    return found if len(wider) == len(names) else needed_for(wider, among)


def _parsed(source: str) -> list[ast.stmt]:
    for text in source, COMMAND.sub(r"\1pass", source):
        try:
            return ast.parse(text).body
        except (SyntaxError, ValueError, RecursionError):
            continue
    return []


def _statement(nodes: list[ast.stmt], source: list[str]) -> Statement:
    first = min(each.lineno for each in [nodes[0], *getattr(nodes[0], "decorator_list", [])])
    lines = range(first - 1, nodes[-1].end_lineno or first)
    for node in nodes:
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    parts = [part for node in nodes for part in ast.walk(node)]
    return Statement(
        lines,
        "\n".join(source[lines.start : lines.stop]),
        {name for node in nodes for name in _set_by(node)},
        {name for node in nodes for name in _needed_by(node)},
        all(map(_is_definition, nodes)),
        repr([_form(part) for part in parts]),
    )


def _form(node: ast.AST) -> list[object]:
    """Describe one node. `ast.dump` would recurse, and a long sum is too deep for that."""
    values = (value for _, value in ast.iter_fields(node) if not isinstance(value, ast.AST))
    return [type(node).__name__, *(len(x) if isinstance(x, list) else x for x in values)]


def _is_definition(node: ast.stmt) -> bool:
    if isinstance(node, ast.Assign):
        is_plain = all(isinstance(target, ast.Name) for target in node.targets)
        return is_plain and isinstance(node.value, ast.Lambda)
    return isinstance(node, (*SCOPES, ast.Import, ast.ImportFrom))


def _set_by(statement: ast.AST) -> Iterator[str]:
    """Yield the names that it binds in its own scope, or whose entries it sets."""
    waiting = [statement]
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield node.name
            case ast.alias():
                yield node.asname or node.name.partition(".")[0]
            case ast.Name(ctx=ast.Store()):
                yield node.id
            case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
                yield name
            case _ if not isinstance(node, (ast.Lambda, *COMPREHENSIONS)):
                waiting += ast.iter_child_nodes(node)


def _needed_by(statement: ast.stmt) -> set[str]:
    parts = list(ast.walk(statement))
    names = [part for part in parts if isinstance(part, ast.Name)]
    own = {part.arg for part in parts if isinstance(part, ast.arg)}
    own |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
    return {name.id for name in names} - (own if _is_definition(statement) else set())
