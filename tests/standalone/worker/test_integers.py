"""The page's integers have 32 bits. Here they are asked for by name, and must act as 64 would."""

import numpy as np
import pytest

from tests.standalone.worker.page import Page

SETUP = "n = np.arange(60_000, dtype=np.{})\n"


def shown(code, kind):
    return Page(("own", SETUP.format(kind) + code)).run(0)


@pytest.mark.parametrize(
    "code",
    [
        "print((n**2).mean())",
        "print((n * n)[-1], (n[:40_000] ** 2 + n[:40_000] ** 2).max(), (n << 20).max())",
        "print(n @ n, n.dot(n), np.dot(n, n), np.square(n).max(), np.outer(n[-2:], n[-2:]).max())",
        "print(np.multiply.accumulate(n[1:20]).max(), np.convolve(n[-9:], n[-9:]).max())",
        "print((n * 10**10).max(), n[-1] * n[-1], -n[-1] - 2_147_483_647, sum(n * 1_000))",
        "total = n[0]\nfor each in n[-9:]: total += each * 30_000\nprint(total)",
        "print(sum([n[-1:] * 30_000] * 3), pow(n[-1:], 2), sum(x for x in [0.1] * 3), sum([]))",
        # Honest code keeps its meaning.
        "print(np.bincount(n[:3] * 2), [1] * 2, 'a' + 'b', 2**70, sum([1, 2], 3), n[:2] + 0.5)",
        "same = n; n += 1; n[:2] *= 3; print(same[:3], n.sum(dtype=float), f'{n[0] + 1}')",
        "rows = [[0]]; rows.pop()[0] += 1; print(rows)",
        "class A:\n    k = 1 + 1\n    def g(self): self.k += 1; return self.k\nprint(A().g())",
        "match 1 + 2j:\n    case 1 + 2j: print('yes')",
    ],
)
def test_results_are_those_of_64_bits(code, capsys):
    exec(SETUP.format("int64") + code, {"np": np})
    assert shown(code, "int32") == capsys.readouterr().out.strip()


@pytest.mark.parametrize("code", ["n *= n", "n[-3:] **= 2", "n[0] = 2**40"])
def test_what_cannot_be_widened_is_explained(code):
    assert "integers have 32 bits" in shown(code, "int32")
    assert shown(code, "int64") == ""
