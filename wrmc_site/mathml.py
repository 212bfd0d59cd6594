"""Turn TeX into MathML, for the book's readers without JavaScript and for the grader's pages."""

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

# The converter knows one environment of several lines.
LINES = re.compile(
    r"\{(?:aligned|(?:align|alignat|flalign|eqnarray|gather|multline)\*?)\}(\{\d\})?"
)
UNSEEN = re.compile(r"\\label\{[^}]*\}|\\nonumber|\\notag|\\(?:begin|end)\{equation\*?\}")
# It cannot read a size before a named delimiter, as in \big\langle.
SIZE = re.compile(r"\\[Bb]igg?[lrm]?(?=\\[A-Za-z])")


def to_mathml(tex: str, display: bool, macros: str = "") -> Element | None:
    """Return None if nothing of it would be seen. Bad TeX raises errors with no common base."""
    known = SIZE.sub("", UNSEEN.sub("", LINES.sub("{align*}", tex)))
    if not known.strip():
        return None
    # Without the space, the number of `a = b \tag{1}` would read as an argument of b.
    known = re.sub(r"\\tag\b", r"\\qquad\\qquad\\tag", known)
    known = re.sub(r"\\(?:eq)?ref\{([^{}]*)\}", r"\\text{(\1)}", known)
    return convert_to_element(macros + known, display="block" if display else "inline")
