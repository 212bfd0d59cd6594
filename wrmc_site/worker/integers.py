"""Give the reader's arithmetic the results of 64-bit integers.

NumPy's default integer has 32 bits in the page, and an array of them overflows in silence. So
each sum, product and power in the reader's code is watched. One that gives 32-bit integers is
worked out again in 64, and where the two differ the wide one is taken.
"""

import ast
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Pow: "pow",
    ast.LShift: "lshift",
    ast.MatMult: "matmul",
}
FUNCTIONS = {
    *("sum", "cumsum", "nansum", "prod", "cumprod", "trace", "add", "subtract", "multiply"),
    *("square", "power", "dot", "vdot", "inner", "outer", "matmul", "einsum", "tensordot", "kron"),
    *("convolve", "correlate", "matrix_power", "polyval", "reduce", "accumulate"),
    *("pow", "lcm", "astype"),
}
ADVICE = (
    "In the page NumPy's integers have 32 bits, and so end near 2.1 billion. "
    "Make the array with dtype=np.int64, or with floats."
)
SIGNS = "for int32", "to C long", "invalid value encountered in cast", "in scalar add"
TOO_LARGE = (
    "This size or index is too large for the page, where a list or an array can take at most 2 GB: "
    "about 250 million floats. Use fewer, or work in batches."
)
SIGNS_OF_SIZE = (
    *("index-sized integer", "ssize_t", "array is too big"),
    *("Maximum allowed dimension", "Maximum allowed size"),
)
WIDE = "__wide__"  # the name under which a cell finds this module


def watched(tree: ast.Module) -> ast.Module:
    changed: ast.Module = _Watcher().visit(tree)
    return ast.fix_missing_locations(changed)


def explained(message: str) -> str:
    """Add the likely cause to a warning or an error that 32 bits may have brought about."""
    if any(sign in message for sign in SIGNS_OF_SIZE):
        return f"{message.rstrip('.')}. {TOO_LARGE}"
    return f"{message}. {ADVICE}" if any(sign in message for sign in SIGNS) else message


def binary(name: str, left: Any, right: Any) -> Any:  # noqa: ANN401
    operation = getattr(operator, name)
    if type(left) in (int, float) and type(right) in (int, float):  # keeps plain loops quick
        return operation(left, right)
    if not (_is_narrow(left) or _is_narrow(right)):
        return operation(left, right)
    return _widest(lambda: operation(left, right), lambda: operation(_wide(left), _wide(right)))


def increment(name: str, target: Any, value: Any) -> Any:  # noqa: ANN401
    """Return the right-hand side of `target += value` and its like."""
    if not _is_narrow(target):
        return value
    exact = binary(name, target, value)
    if getattr(exact, "dtype", None) != np.int64:
        return value
    if isinstance(target, np.ndarray) and (exact != exact.astype(np.int32)).any():
        raise OverflowError(f"The result does not fit in this array. {ADVICE}")
    return np.int64(value) if isinstance(value, int | np.integer) else value


def call(function: Any, /, *arguments: Any, **options: Any) -> Any:  # noqa: ANN401
    owner = getattr(function, "__self__", None)
    is_numpys = isinstance(function, np.ufunc) or isinstance(owner, np.ndarray | np.ufunc)
    is_numpys |= str(getattr(function, "__module__", "")).partition(".")[0] == "numpy"
    if (function is sum or function is math.prod) and arguments:
        return _fold(function, *arguments, **options)
    if function is pow and len(arguments) == 2 and not options:
        return binary("pow", *arguments)
    result = function(*arguments, **options)
    if not (is_numpys and _is_narrow(result)) or options.keys() & {"dtype", "out"}:
        return result
    if function.__name__ == "astype":
        if arguments != (int,):  # 32 bits were asked for
            return result
        arguments = (np.int64,)
    elif isinstance(owner, np.ndarray):
        function = getattr(owner.astype(np.int64), function.__name__)
    elif all(isinstance(each, int) for each in arguments):  # as in np.power(10, 12)
        arguments = tuple(map(np.int64, arguments))
    else:
        arguments = tuple(_wide(np.asarray(x) if _is_sequence(x) else x) for x in arguments)
    return _widest(lambda: result, lambda: function(*arguments, **options))


def _fold(function: Any, items: Iterable[Any], /, *start: Any, **options: Any) -> Any:  # noqa: ANN401
    """Python's own sum or product, watched if the first item has 32 bits."""
    rest = iter(items)
    first = list(itertools.islice(rest, 1))
    if not any(map(_is_narrow, first)):
        return function(itertools.chain(first, rest), *start, **options)
    step = functools.partial(binary, "add" if function is sum else "mul")
    return functools.reduce(step, itertools.chain(first, rest), function([], *start, **options))


def _widest(narrow: Callable[[], Any], wide: Callable[[], Any]) -> Any:  # noqa: ANN401
    try:
        with np.errstate(over="ignore"):
            result = narrow()
    except OverflowError:  # a Python integer that 32 bits cannot hold
        return wide()
    if not _is_narrow(result):
        return result
    exact = wide()
    return result if np.array_equal(result, exact) else exact


def _is_narrow(value: object) -> bool:
    return isinstance(value, np.ndarray | np.integer) and value.dtype == np.int32


def _is_sequence(value: object) -> bool:
    return isinstance(value, list | range)


def _wide(value: Any) -> Any:  # noqa: ANN401
    return value.astype(np.int64) if _is_narrow(value) else value


class _Watcher(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in OPERATORS or _is_float(node.left) or _is_float(node.right):
            return node
        name = ast.Constant(OPERATORS[type(node.op)])
        return ast.copy_location(_ours("binary", [name, node.left, node.right]), node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        # The target is read a second time, which must have no effect.
        can_reread = not any(isinstance(x, ast.Call | ast.NamedExpr) for x in ast.walk(node.target))
        node.value = self.visit(node.value)
        if type(node.op) in OPERATORS and can_reread and not _is_float(node.value):
            target = ast.parse(ast.unparse(node.target), mode="eval").body
            for part in ast.walk(target):
                ast.copy_location(part, node)
            name = ast.Constant(OPERATORS[type(node.op)])
            node.value = ast.copy_location(_ours("increment", [name, target, node.value]), node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if getattr(node.func, "attr", getattr(node.func, "id", "")) not in FUNCTIONS:
            return node
        return ast.copy_location(_ours("call", [node.func, *node.args], node.keywords), node)

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.AST:
        return node  # `case 1 + 2j` is a pattern, not a sum


def _ours(
    name: str, arguments: list[ast.expr], keywords: list[ast.keyword] | None = None
) -> ast.Call:
    function = ast.Attribute(ast.Name(WIDE, ast.Load()), name, ast.Load())
    return ast.Call(function, arguments, keywords or [])


def _is_float(node: ast.AST) -> bool:
    if isinstance(node, ast.BinOp):  # one that was left alone
        return isinstance(node.op, ast.Div) or _is_float(node.left) or _is_float(node.right)
    return isinstance(node, ast.Constant) and isinstance(node.value, float)
