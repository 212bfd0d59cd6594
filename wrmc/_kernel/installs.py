"""A line left over from Colab must not install anything on the lecturer's machine."""

import ast
import re

# A line, with those onto which a backslash continues it.
LINE = re.compile(r"^([ \t]*)((?:.*\\\n)*.*)", re.MULTILINE)
INSTALLER = r"(?:pip[\d.]*|conda|(?:micro)?mamba|apt(?:-get)?)"
INSTALL = re.compile(rf"(?:(?:\w+ *= *)?[!%].*\b)?{INSTALLER}(?:\s+-\S+)*\s+install\b")


def without_installs(source: str) -> str:
    """Return a cell with `pass` for each command that would install a package."""

    def skipped(line: re.Match[str]) -> str:
        return f"{line[1]}pass" if INSTALL.match(line[2].replace("\\\n", " ")) else line[0]

    return source if "install" not in source or _is_python(source) else LINE.sub(skipped, source)


def _is_python(source: str) -> bool:
    """Such a cell holds no command, though a string in it may look like one."""
    try:
        ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True
