"""A program written against a release keeps its results, with SciPy or without."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.kernel

HERE = Path(__file__).parent
PROGRAMS = {
    "907ffc6": HERE / "program.py",
    "b7fc83f": HERE / "program_b7fc83f.py",
    "caff4d0": HERE / "program_caff4d0.py",
    "next": HERE / "program_next.py",
}
RECORDED = {x: json.loads((HERE / f"{x}.json").read_text(encoding="utf-8")) for x in PROGRAMS}


def leaves(tree):
    return [leaf for each in tree for leaf in leaves(each)] if isinstance(tree, list) else [tree]


def assert_as_recorded(release, part, blocked=()):
    script = (
        f"import runpy, sys; sys.modules.update(dict.fromkeys({blocked})); "
        f"runpy.run_path({str(PROGRAMS[release])!r}, run_name='__main__')"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, part], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    for now, then in zip(json.loads(run.stdout)[part], RECORDED[release][part], strict=True):
        # Sums may be taken in another order, so the last digits are free.
        close = [pytest.approx(x, 1e-9, 1e-12) if isinstance(x, float) else x for x in leaves(then)]
        assert leaves(now) == close, then[0]


@pytest.mark.parametrize(("release", "part"), [(x, part) for x in RECORDED for part in RECORDED[x]])
def test_the_results_are_those_of_the_release(release, part):
    assert_as_recorded(release, part)


@pytest.mark.parametrize("release", [x for x in RECORDED if "engine" in RECORDED[x]])
def test_the_mathematics_needs_only_numpy(release):
    assert_as_recorded(release, "engine", blocked=("scipy", "matplotlib", "pandas", "emcee"))
