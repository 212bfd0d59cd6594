"""Read TeX a token at a time, and expand the commands that it defines."""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|#\d|%[^\n]*|.", re.DOTALL)
# A macro's body, with braces six deep.
BODY = r"\{(?:\\.|[^{}\\]|" * 6 + r"(?!)" + r")*+\}" * 6
NAME = r"\s*(?:\{\s*\\[a-zA-Z]+\s*\}|\\[a-zA-Z]+)\s*"
DEFINITION = re.compile(
    rf"\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\*?{NAME}"
    rf"(?:\[\d\]\s*(?:\[[^\]]*\])?|(?:#\d)*)\s*{BODY}"
    rf"|\\DeclarePairedDelimiters?{NAME}(?:(?:{BODY}|\\[a-zA-Z]+|\\?[^\s{{])\s*){{2}}"
    rf"|\\let{NAME}=?\s*\\[a-zA-Z]+"
)
MOST_DEFINITIONS, MOST_TOKENS = 100, 50_000


class Tokens:
    def __init__(self, tex: str) -> None:
        self.left: deque[str] = deque(
            each for each in TOKEN.findall(tex) if not each.startswith("%")
        )

    def put_back(self, tex: str) -> None:
        self.left.extendleft(reversed(Tokens(tex).left))

    def skip(self, token: str) -> bool:
        """Pass over this token, if it comes next."""
        ahead = next((each for each in self.left if not each.isspace()), "")
        while ahead == token and self.left.popleft() != token:
            pass
        return ahead == token

    def argument(self) -> str:
        """Take a group without its braces, or else one token."""
        if self.skip("{"):
            return self.until("}")
        while (token := self.left.popleft()).isspace():
            pass
        return token

    def option(self) -> str | None:
        return self.until("]") if self.skip("[") else None

    def until(self, end: str) -> str:
        taken, depth = [], 0
        while (token := self.left.popleft()) != end or depth:
            depth += (token == "{") - (token == "}")
            taken.append(token)
        return joined(taken)


@dataclass(frozen=True)
class Macro:
    body: str
    arguments: int = 0
    default: str | None = None  # of the first argument, if that is optional
    has_star: bool = False  # it has a starred form, which is shown alike


def joined(tokens: Iterable[str]) -> str:
    """Return TeX in which no command has run into the letter after it."""
    parts = [""]
    for token in filter(None, tokens):
        runs_on = token[0].isalpha() and re.search(r"\\[a-zA-Z]+$", parts[-1])
        parts.append(f" {token}" if runs_on else token)
    return "".join(parts)


def macros_in(texts: Iterable[str]) -> str:
    """Return the definitions in some Markdown cells. In Jupyter, each holds for all the others."""
    found = [each[0] for text in texts for each in DEFINITION.finditer(text)]
    return " ".join(found[:MOST_DEFINITIONS])


def read_macros(tex: str) -> dict[str, Macro]:
    macros: dict[str, Macro] = {}
    for found in DEFINITION.finditer(tex):
        tokens = Tokens(found[0])
        how, star, name = tokens.argument(), "*" * tokens.skip("*"), tokens.argument().strip()
        if how == r"\let":
            tokens.skip("=")
            meaning = tokens.argument()
            macros[name] = macros.get(meaning, Macro(meaning))
        elif how == r"\DeclareMathOperator":
            macros[name] = Macro(rf"\operatorname{star}{{{tokens.argument()}}}")
        elif how.startswith(r"\DeclarePaired"):
            body = rf"\left{tokens.argument()} #1\right{tokens.argument()}"
            macros[name] = Macro(body, 1, has_star=True)
        else:
            count, default = int(tokens.option() or 0), tokens.option()
            while tokens.skip(f"#{count + 1}"):
                count += 1
            macros[name] = Macro(tokens.argument(), count, default)
    return macros


def expanded(tex: str, macros: dict[str, Macro]) -> str:
    """Raise IndexError if an argument is missing, and RecursionError if a macro has no end."""
    tokens, done, budget = Tokens(tex), [], MOST_TOKENS
    while tokens.left:
        if not (macro := macros.get(token := tokens.left.popleft())):
            done.append(token)
            continue
        if macro.has_star:
            tokens.skip("*")
        given = [] if macro.default is None else [tokens.option() or macro.default]
        given += [tokens.argument() for _ in range(macro.arguments - len(given))]
        places = {f"#{number}": each for number, each in enumerate(given, 1)}
        body = joined(places.get(each, each) for each in Tokens(macro.body).left)
        if (budget := budget - len(body) - 1) < 0:
            raise RecursionError(token)
        tokens.put_back(body)
    return joined(done)
