"""Put the book into the wheel, for `wrmc copy`. Everything else is in pyproject.toml."""

import shutil
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent


class BuildWithBook(build_py):  # type: ignore[misc]
    def run(self) -> None:
        if self.editable_mode:
            return
        # A file that an earlier build left here would be shipped too.
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()
        sys.path.insert(0, str(ROOT))
        from wrmc._handouts.book import book_files

        for name, content in book_files(ROOT).items():
            path = Path(self.build_lib, "wrmc", "_book", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


setup(cmdclass={"build_py": BuildWithBook})
