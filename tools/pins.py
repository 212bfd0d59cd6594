"""Renew requirements.txt so that each machine and Python installs wheels alone, and check it.

uv resolves for all of them at once, keeps the pins that still fit, and writes the environment
markers. The check then resolves the file for each by itself, as an installer there would.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
PINS = ROOT / "requirements.txt"
HEADER = "# Written by `python tasks.py pins`, from pyproject.toml.\n-e .\n"
PIN = re.compile(r"[\w.-]+==")
MINORS = range(11, 16)
# The sys_platform and platform_machine of each machine, and uv's name for it.
MACHINES = [
    ("win32", "AMD64", "x86_64-pc-windows-msvc"),
    ("win32", "ARM64", "aarch64-pc-windows-msvc"),
    ("darwin", "x86_64", "x86_64-apple-darwin"),
    ("darwin", "arm64", "aarch64-apple-darwin"),
    ("linux", "x86_64", "x86_64-manylinux_2_28"),
    ("linux", "aarch64", "aarch64-manylinux_2_28"),
]
# PyYAML has no wheel there, and Jupyter cannot do without it. tasks.py says so at once.
UNSUPPORTED = ("win32", "ARM64", 11)


class Target(NamedTuple):
    system: str
    processor: str
    triple: str
    python: str

    @property
    def environment(self) -> dict[str, str]:
        return {
            "sys_platform": self.system,
            "platform_machine": self.processor,
            "python_version": self.python,
        }

    @property
    def marker(self) -> str:
        return " and ".join(f"{name} == '{value}'" for name, value in self.environment.items())


TARGETS = [
    Target(system, processor, triple, f"3.{minor}")
    for system, processor, triple in MACHINES
    for minor in MINORS
    if (system, processor, minor) != UNSUPPORTED
]


def resolve(*arguments: str) -> list[str] | None:
    """Return the pins that uv finds among wheels, or None after it has said why there are none."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "pins.txt")
        output.write_bytes(PINS.read_bytes())  # uv prefers the versions that it finds there
        command = [sys.executable, "-m", "uv", "pip", "compile", *arguments, "-o", str(output)]
        command += ["--only-binary", ":all:", "--no-header", "--no-annotate", "--quiet"]
        # Wheels need no building, so uv need not fetch the Python that it resolves for.
        command += ["--python", sys.executable, "--no-python-downloads"]
        failed = subprocess.run(command, cwd=ROOT, check=False).returncode
        return None if failed else pins_in(output)


def pins_in(path: Path) -> list[str]:
    return [line for line in path.read_text(encoding="utf-8").splitlines() if PIN.match(line)]


def renew(upgrade: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # uv takes this setting from a pyproject.toml alone.
        setting = f"required-environments = {json.dumps([each.marker for each in TARGETS])}"
        Path(scratch, "pyproject.toml").write_text(f"[tool.uv]\n{setting}\n", encoding="utf-8")
        universal = ["pyproject.toml", "--extra", "dev", "--universal", "--project", scratch]
        universal += ["--python-version", f"3.{MINORS[0]}"]
        if upgrade:
            pins = resolve(*universal, "--upgrade")
        else:
            # Left to its preferences, uv may give one Python the version pinned for another.
            held = Path(scratch, "held.txt")
            held.write_text("\n".join(pins_in(PINS)), encoding="utf-8")
            if not (pins := resolve(*universal, "--constraints", str(held))):
                print("The present pins cannot all stay. Trying again, and letting them change.")
                pins = resolve(*universal)
    if not pins:
        sys.exit("No set of wheels suits every machine and Python.")
    PINS.write_bytes((HEADER + "".join(f"{pin}\n" for pin in pins)).encode())


def check() -> None:
    pinned = {pin.partition(" ")[0] for pin in pins_in(PINS)}
    for target in TARGETS:
        where = "--python-version", f"{target.python}.0", "--python-platform", target.triple
        if not (needed := resolve(PINS.name, *where)):
            sys.exit(f"No set of wheels suits Python {target.python} on {target.triple}.")
        if loose := set(needed) - pinned:
            sys.exit(f"{PINS.name} does not pin {', '.join(sorted(loose))}.")
    print(f"{PINS.name} resolves to wheels alone on {len(TARGETS)} pairs of machine and Python.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--upgrade", action="store_true", help="take the newest versions")
    choice.add_argument("--check", action="store_true", help="only check the file")
    options = parser.parse_args()
    if not options.check:
        renew(options.upgrade)
    check()


if __name__ == "__main__":
    main()
