"""Notice a picture that the reader's code makes and then drops, as matplotlib would allow."""

import ast

NOTICE = "__unshown__"  # the name under which a cell finds the function that is told
ADVICE = (
    "The picture of line {} is not shown. Put it on the cell's last line, with no semicolon, "
    "or write display(…) round it."
)


def watched(tree: ast.Module) -> ast.Module:
    """Pass on the value of each call that stands as a statement."""
    for node in list(ast.walk(tree)):
        match node:
            # Methods are left alone, which keeps a loop of appends quick.
            case ast.Expr(ast.Call(ast.Name() | ast.Attribute(ast.Name("wrmc"))) as call):
                told = ast.Call(ast.Name(NOTICE, ast.Load()), [call, ast.Constant(node.lineno)], [])
                node.value = ast.copy_location(told, call)
    return ast.fix_missing_locations(tree)
