"""No solution, hidden test or rubric is anywhere in the site, however it may be packed."""

import base64
import gzip
import html
import io
import json
import re
import zipfile
from itertools import product

import pytest

from tests.standalone.coursework.notebooks import NAMES, secret_lines

GZIP_IN_BASE64 = re.compile(rb"H4sI[A-Za-z0-9+/]+=*")
# Python and NumPy, which are downloaded against pinned digests, and are slow to unpack.
NOT_OURS = "pyodide.js"
FENCES = {"BEGIN SOLUTION", "BEGIN HIDDEN", "## Rubrics"}


def texts_in(content):
    """Yield a file's text as it stands, as a page would show it, and that of all that it packs."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                yield from texts_in(archive.read(name))
        return
    for packed in GZIP_IN_BASE64.findall(content):
        yield from texts_in(gzip.decompress(base64.b64decode(packed)))
    text = content.decode(errors="replace")
    yield text
    if "</" in text:
        yield html.unescape(re.sub("<[^<>]*>", "", text))


def found_in(folder, lines):
    """Return each line that is in a file, with that file's name."""
    found, spelt = set(), {line: spellings(line) for line in lines}
    for path in folder.rglob("*"):
        if path.is_file() and path.name != NOT_OURS:
            whole = "\n".join(texts_in(path.read_bytes()))
            found |= {(x, path.name) for x in lines if any(y in whole for y in spelt[x])}
    return found


def spellings(line):
    """A notebook holds a line as JSON, and a script holds the notebook as JSON again."""
    in_json = {json.dumps(line, ensure_ascii=only_ascii)[1:-1] for only_ascii in (True, False)}
    return {line, *in_json, *(json.dumps(each)[1:-1] for each in in_json)}


@pytest.mark.any_page
def test_no_solution_hidden_test_or_rubric_is_in_the_site(site):
    secrets = {line for name in NAMES for line in secret_lines(name)}
    found = found_in(site, secrets | FENCES)
    # The package's own code names the fences, since it is what removes them.
    code = "package.js", next(site.glob("assignments/*.whl")).name
    assert found - set(product(FENCES, code)) == set()


def test_a_leak_would_be_seen_wherever_the_site_puts_an_assignment(site):
    shown = 'check_close("Row sums", np.sum(got, axis=1), [1, 1]'
    places = {"ps1.html", "ps1.ipynb", "ps1.ipynb.js", "passages.js"}
    places.add(next(site.glob("assignments/*.whl")).name)
    in_package = "def student_rng("
    found = found_in(site, {shown, in_package})
    assert {name for line, name in found if line == shown} == places
    assert (in_package, "package.js") in found
