"""Rewrite the TeX that a student's preview shows, with MathJax, as TeX that our converter knows."""

import re
from functools import lru_cache

from latex2mathml.symbols_parser import convert_symbol

from wrmc_grader.pages.macros import DEFINITION, Macro, Tokens, expanded, joined, read_macros

# MathJax's commands that the converter lacks.
SYMBOLS = {
    "arrowvert": "|",
    "Arrowvert": "‖",
    "bracevert": "|",
    "shortparallel": "∥",
    "dblcolon": "∷",
    "doublecap": "⋒",
    "doublecup": "⋓",
    "nleqq": "≰",
    "nsupseteqq": "⊉",
    "divsymbol": "÷",
    "ohm": "Ω",
    "celsius": "℃",
    "perthousand": "‰",
    "micro": "µ",
    "centercolon": ":",
    "textdegree": "°",
    "textbullet": "•",
    "textbar": "|",
    "textellipsis": "…",
    "textmu": "µ",
    "textless": "<",
    "textgreater": ">",
    "textendash": "–",
    "textemdash": "—",
    "textpm": "±",
    "texttimes": "×",
    "textasciitilde": "∼",
    "textdagger": "†",
    "textsection": "§",
    "Upgamma": "Γ",
    "Updelta": "Δ",
    "Uptheta": "Θ",
    "Uplambda": "Λ",
    "Upxi": "Ξ",
    "Uppi": "Π",
    "Upsigma": "Σ",
    "Upphi": "Φ",
    "Uppsi": "Ψ",
    "Upomega": "Ω",
    "Upupsilon": "Υ",
}
SYNONYMS = r"""
    \def\arg{\operatorname{arg}} \def\newline{\\} \def\centernot{\not} \def\nonscript{}
    \def\set#1{\{#1\}} \def\Set#1{\left\{#1\right\}} \def\Braket#1{\left\langle#1\right\rangle}
    \def\Bra#1{\left\langle#1\right|} \def\Ket#1{\left|#1\right\rangle}
    \def\ketbra#1#2{|#1\rangle\langle#2|} \def\cancelto#1#2{\overset{#1}{\cancel{#2}}}
    \def\overunderset#1#2#3{\overset{#1}{\underset{#2}{#3}}} \def\stackbin{\stackrel}
    \def\prescript#1#2#3{{}^{#1}_{#2}{#3}} \def\splitfrac#1#2{\substack{#1\\#2}}
    \def\splitdfrac{\splitfrac} \def\cramped#1{{#1}} \def\framebox{\fbox} \def\refeq{\eqref}
    \newcommand\bbox[2][]{\boxed{#2}} \def\enclose#1#2{\boxed{#2}} \def\texttip#1#2{{#1}}
    \def\require#1{} \def\cssId#1#2{{#2}} \def\colonapprox{:\approx} \def\colonsim{:\sim}
    \def\symbf{\mathbf} \def\symbb{\mathbb} \def\symcal{\mathcal} \def\symrm{\mathrm}
    \def\symup{\mathrm} \def\symit{\mathit} \def\symsf{\mathsf} \def\symscr{\mathscr}
    \def\symfrak{\mathfrak} \def\symtt{\mathtt} \def\symbfit{\boldsymbol}
"""
BUILT_IN = {f"\\{name}": Macro(letter) for name, letter in SYMBOLS.items()} | read_macros(SYNONYMS)
# What the converter calls an environment, and how many arguments it must be spared.
ENVIRONMENTS = {
    **dict.fromkeys(["alignedat", "xalignat", "xalignat*", "xxalignat"], ("aligned", 1)),
    **dict.fromkeys(["aligned", "gathered", "lgathered", "rgathered", "multlined"], ("aligned", 0)),
    **dict.fromkeys(["dcases", "dcases*", "cases*", "numcases", "subnumcases"], ("cases", 0)),
}
SIZE = re.compile(r"\\[Bb]igg?[lrm]?")
TEXT = re.compile(r"\\(?:text(?:bf|it|rm|sf|tt|up|normal)?|emph|[mh]box)")
IN_TEXT = {r"\textbackslash": "\\", r"\ldots": "…", r"\dots": "…", "~": " ", "{": "", "}": ""}
SPACES = {r"\,", r"\;", r"\:", "\\ ", r"\quad", r"\qquad", r"\enspace"}
CLOSING = {"$": "$", r"\(": r"\)"}


def simplified(tex: str, definitions: str) -> str:
    """The formula's own definitions come last, in case the notebook gives a name two meanings."""
    macros = _macros(definitions) | read_macros(tex)
    return _rewritten(expanded(DEFINITION.sub("", tex), macros))


@lru_cache(maxsize=16)
def _macros(definitions: str) -> dict[str, Macro]:
    return BUILT_IN | read_macros(definitions)


def _rewritten(tex: str) -> str:
    tokens, done = Tokens(tex), []
    while tokens.left:
        token = tokens.left.popleft()
        if SIZE.fullmatch(token):
            done.append(_sized(token, tokens.argument().strip()))
        elif TEXT.fullmatch(token):
            done.append(f"{{{_text(token, tokens.argument())}}}")
        elif token == r"\tag":
            brackets = "{}" if tokens.skip("*") else "({})"
            done += [r"\qquad\qquad", _text(r"\text", brackets.format(tokens.argument()))]
        elif token == r"\operatorname":
            done.append(_operator("*" * tokens.skip("*"), tokens.argument()))
        elif token == r"\genfrac":
            done.append(_fraction(*(tokens.argument() for _ in range(6))))
        elif token in {r"\begin", r"\end"}:
            done.append(_environment(token, tokens))
        elif token == "\\\\":
            done.append(token)
            if tokens.left and tokens.left[0] == "[":
                tokens.option()  # the space between the lines
        else:
            done.append("\\ " if token[1:].isspace() else token)
    # Only with the braces does \mathbb E become a letter that every browser has.
    return re.sub(r"(\\math[a-z]+) +([a-zA-Z0-9])", r"\1{\2}", joined(done))


def _sized(size: str, delimiter: str) -> str:
    """After a size, the converter takes only a delimiter that is one letter."""
    code = convert_symbol(delimiter) if delimiter.startswith("\\") else None
    letter = chr(int(code, 16)) if code else {"<": "⟨", ">": "⟩"}.get(delimiter, delimiter)
    # These would open and close a group.
    return "" if letter == "." else delimiter if letter in "{}\\" else f"{size}{letter}"


def _text(command: str, text: str) -> str:
    """The converter takes a text to be plain, and to end at the first closing brace."""
    tokens, parts, words = Tokens(text), [], ""
    while tokens.left:
        token = tokens.left.popleft()
        if token in CLOSING:
            inner = f"{{{_rewritten(tokens.until(CLOSING[token]))}}}"
        elif TEXT.fullmatch(token):
            inner = _text(token, tokens.argument())
        elif token in IN_TEXT or token in SPACES or len(token) <= 2:
            words += " " if token in SPACES else IN_TEXT.get(token, token[-1])
            continue
        else:
            inner = token + (f"{{{tokens.argument()}}}" if token.endswith("ref") else "")
        parts += [_plain(command, words), inner]
        words = ""
    return joined([*parts, _plain(command, words)])


def _plain(command: str, words: str) -> str:
    entities = re.sub(r"[\\{}$%&#]", lambda found: f"&#{ord(found[0])};", words)
    return f"{command}{{{entities}}}" if words else ""


def _operator(star: str, name: str) -> str:
    words = re.sub(r"\\[,;: ]", " ", name)
    if re.fullmatch(r"[a-zA-Z]+", words):
        return rf"\operatorname{star}{{{words}}}"
    body = (
        rf"\mathrm{{{_rewritten(name)}}}" if re.search(r"[\\_^]", words) else _text(r"\text", words)
    )
    return rf"\mathop{{{body}}}"


def _fraction(left: str, right: str, rule: str, _style: str, top: str, bottom: str) -> str:
    over = r"\atop" if re.fullmatch(r"0(?:\.0*)? *[a-z]*", rule) else r"\over"
    return _rewritten(rf"\left{left or '.'} {{{top} {over} {bottom}}}\right{right or '.'} ")


def _environment(command: str, tokens: Tokens) -> str:
    name = tokens.argument().strip()
    known, arguments = ENVIRONMENTS.get(name, (name, 0))
    if command == r"\end":
        return rf"\end{{{known}}}"
    if known in {"aligned", "array"} and "".join(list(tokens.left)[:3]) in {"[t]", "[b]", "[c]"}:
        tokens.option()
    for _ in range(arguments):
        tokens.argument()
    return rf"\begin{{{known}}}"
