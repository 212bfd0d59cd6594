"""The marker sees a formula as the student's preview showed it, and not its commands."""

import pytest
from bs4 import BeautifulSoup

from wrmc_grader.pages.markup import prose


def shown(markdown):
    return BeautifulSoup(prose(markdown), "html.parser")


@pytest.mark.parametrize(
    ("tex", "letters"),
    [
        (r"\big\langle \pi, f\big \rangle", "⟨π,f⟩"),
        (r"\Bigl\lvert x\Bigr\rvert \big\{ \Big\| \bigg.", "|x|{‖"),
        (r"\operatorname*{arg\,max}_x \arg\min \operatorname{atan_2}", "argmaxxargminatan2"),
        (r"\text{if $\pi>0$ and \(\rho\)}", "ifπ>0andρ"),
        (r"\text{a {b} \textbf{c} 50\% \& \{x\_y\}}", "abc50%&{x_y}"),
        (r"\begin{aligned}[t] a&=b\\[2pt] &=c\end{aligned}", "a=b=c"),
        (r"\begin{alignedat}{2} a&=b\end{alignedat} \begin{dcases} c&d\end{dcases}", "a=b{cd"),
        (r"\set{x} \cancelto{0}{y} \genfrac{}{}{0pt}{}{a}{b} \tag{$\pi$}", "{x}y0ab(π)"),
        (r"\newcommand{\n}[2][2]{\|#2\|_#1} \n{x} \n[p]y", "‖x‖2‖y‖p"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert} \let\e\epsilon \abs*{\e}", "|ϵ|"),
        ("a % a comment }\n\\\nb", "ab"),
    ],
)
def test_no_command_is_left(tex, letters):
    assert "".join(shown(f"$${tex}$$").math.get_text().split()) == letters


def test_a_sized_delimiter_keeps_its_size():
    assert shown(r"$\Big\langle x$").mo["minsize"]


@pytest.mark.parametrize(
    "markdown",
    [
        "So $$a\n+ b\n=\nc$$ holds",
        "So $a\n- b\n> c$ holds",
        "$$\na\n\n+ b\n$$",
        "| x | y |\n|---|---|\n| $|a| + b$ | 2 |",
        "1. First\n\n        \\[ a + b \\]",
        "*So $a*b$ and*",
    ],
)
def test_markdown_finds_nothing_inside_a_formula(markdown):
    (formula,) = shown(markdown).select("math")
    assert {"a", "b"} <= set(formula.get_text())


@pytest.mark.parametrize("markdown", ["`$a$`", "```\n$a$\n```", r"\$a\$", "$5\n\nand $6"])
def test_what_is_no_formula_stays(markdown):
    page = shown(markdown)
    assert not page.select("math")
    assert page.get_text().count("$") == 2


@pytest.mark.parametrize("tex", [r"\def\a{\a\a} \a", r"\text{<b>", r"\big", r"\def\a#1{#1} \a"])
def test_bad_tex_is_shown_as_it_was_typed(tex):
    assert shown(f"${tex}$").code.get_text() == tex


def test_a_formula_makes_no_markup():
    page = shown(r"""[a](b '$\text{"><b>}$') $\text{<b>\&lt;}$""")
    assert not page.select("b")
    assert page.math.get_text() == "<b>&lt;"
