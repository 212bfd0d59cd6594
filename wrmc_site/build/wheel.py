"""Pack the installed wrmc as a wheel, for students who work in Jupyter or Colab.

setuptools cannot do it here, since a reader's copy of the book has the package but not its source.
"""

import base64
import hashlib
import zipfile
from importlib.metadata import distribution
from pathlib import Path

PACKAGES = ("wrmc", "wrmc_grader", "wrmc_site")
# As in pyproject.toml's package-data.
KINDS = {".py", ".css", ".html", ".js", ".cjs", ".json", ".txt", ".typed"}
WHEEL = "Wheel-Version: 1.0\nGenerator: wrmc\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write(folder: Path) -> None:
    from wrmc._handouts import book

    installed, package = distribution("wrmc"), Path(book.__file__).parents[1]
    files = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for name in PACKAGES
        for path in sorted(package.with_name(name).rglob("*"))
        if path.suffix in KINDS and book.PACKAGED not in path.parents
    }
    copy = book.book_files(book.PACKAGED if book.PACKAGED.is_dir() else book.CHECKOUT)
    files |= {f"wrmc/_book/{name.as_posix()}": content for name, content in copy.items()}

    stem = f"wrmc-{installed.version}"
    licence = installed.read_text("licenses/LICENSE")
    about = {
        "METADATA": installed.read_text("METADATA") or installed.read_text("PKG-INFO"),
        "WHEEL": WHEEL,
        "entry_points.txt": installed.read_text("entry_points.txt"),
        "licenses/LICENSE": licence or (book.CHECKOUT / "LICENSE").read_text(encoding="utf-8"),
    }
    files |= {f"{stem}.dist-info/{name}": str(text).encode() for name, text in about.items()}
    rows = [f"{name},sha256={_digest(content)},{len(content)}" for name, content in files.items()]
    record = f"{stem}.dist-info/RECORD"
    files[record] = "\n".join([*rows, f"{record},,\n"]).encode()
    with zipfile.ZipFile(folder / f"{stem}-py3-none-any.whl", "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
