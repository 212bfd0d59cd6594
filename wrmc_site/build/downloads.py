"""Fetch the files of `pins.json` once, into a cache, and check the SHA-256 of each."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import suppress
from http.client import HTTPException
from importlib.metadata import distributions
from pathlib import Path
from urllib.error import HTTPError

from platformdirs import user_cache_path

MIRROR = "https://cdn.jsdelivr.net/npm"
SECONDS = 300
# The line of output that says why, best first. pip ends with "no matching distribution" whatever
# went wrong, and npm with the name of its log. A 404 may be only one index of several,
# so it is the cause only if no index had any version.
COMPLAINTS = (
    r"Could not fetch URL (\S+: (?!404 ).+) - skipping",
    r"from versions: none[\s\S]*?Could not fetch URL (\S+: 404 .+) - skipping",
    r"^ERROR: (?!Exception:)(.+)",
    r"^npm (?:error|ERR!) (?!code |errno |syscall )(.+)",
    r"^([\w.]+Error: .+)",
)
# How pip, npm and urllib word each cause, on any system.
CAUSES = {
    "the server's certificate is not trusted": r"certificate",
    "the connection was refused": r"connection refused|actively refused|ECONNREFUSED",
    "the connection timed out": r"timed out|network timeout|ETIMEDOUT",
    "there is no network, or the server's name is unknown": (
        r"unreachable|no route to host|name resolution|not known|getaddrinfo|ENETUNREACH"
    ),
    "the server does not have this version, or its address is wrong": r"404 Client Error",
    "the server does not have this version": r"not find a version|no matching|404:? not found",
}

Packages = Mapping[str, Mapping[str, str]]  # name@version → file → SHA-256


class DownloadError(Exception):
    """A file is neither in the cache nor to be had."""


def cache_folder() -> Path:
    return Path(os.environ.get("WRMC_CACHE") or user_cache_path("wrmc", appauthor=False))


def npm_files(packages: Packages) -> dict[str, dict[str, bytes]]:
    """Return the pinned files of npm packages, by way of npm or else of a mirror."""
    lacking = [name for name, files in packages.items() if not all(map(_cached, files.values()))]
    npm_failure = _cache_from_npm({name: packages[name] for name in lacking}) if lacking else ""
    return {
        name: {
            file: _cached(pin) or _from_mirror(f"{name}/{file}", pin, npm_failure)
            for file, pin in files.items()
        }
        for name, files in packages.items()
    }


def wheel(name: str, digest: str) -> bytes:
    """Return a wheel from pip's index, whatever platform it is for."""
    if content := _cached(digest):
        return content
    project, version, python, _, platform = name.removesuffix(".whl").split("-")
    options = "--only-binary=:all:", f"--platform={platform}", f"--python-version={python[2:]}"
    # Only with -vv does pip say why it could not read an index.
    manner = "-vv", "--no-input", "--disable-pip-version-check", "--retries=1"
    with tempfile.TemporaryDirectory() as folder:
        # Not find_spec, on seeing which setuptools switches its distutils off for this process.
        if any(distributions(name="pip")):
            pip, settings = [sys.executable, "-m", "pip"], {}
        else:
            pip, settings = _borrowed_pip(folder), _index_of_uv()
        command = [*pip, "download", "--no-deps", *manner, *options, f"{project}=={version}"]
        failure = _run(command, folder, **settings)
        if not (path := Path(folder, name)).exists():
            raise DownloadError(f"pip could not download {name}: {failure or 'it chose another'}")
        return _checked(name, path.read_bytes(), digest)


def _borrowed_pip(folder: str) -> list[str]:
    """Return a command for pip, without adding pip to an environment that has none."""
    if not (failure := _run([sys.executable, "-m", "venv", "with-pip"], folder)):
        python = "Scripts/python.exe" if os.name == "nt" else "bin/python"
        return [str(Path(folder, "with-pip", python)), "-m", "pip"]
    # Debian's Python may lack ensurepip, which venv needs.
    if uv := shutil.which("uv"):
        return [uv, "tool", "run", "--python", sys.executable, "pip"]
    raise DownloadError(f"this environment needs pip, and venv could not supply it: {failure}")


def _index_of_uv() -> dict[str, str]:
    """Return the setting that sends pip to uv's index, unless pip has been given its own."""
    index = os.environ.get("UV_DEFAULT_INDEX") or os.environ.get("UV_INDEX_URL")
    if not index or os.environ.get("PIP_INDEX_URL"):
        return {}
    return {"PIP_INDEX_URL": re.sub(r"^[\w.-]+=", "", index)}  # uv allows name=address


def _cache_from_npm(packages: Packages) -> str:
    """Cache the pinned files that npm can give, and return why any other would be missing."""
    if not (npm := shutil.which("npm")):
        return "it is not installed"
    wanted = {digest for files in packages.values() for digest in files.values()}
    with tempfile.TemporaryDirectory() as folder:
        failure = _run([npm, "pack", "--ignore-scripts", "--fetch-retries=0", *packages], folder)
        for content in _unpacked(Path(folder)):
            if _digest(content) in wanted:
                _store(content)
    return failure or "its package has no file with the pinned SHA-256"


def _unpacked(folder: Path) -> Iterator[bytes]:
    for path in folder.glob("*.tgz"):
        with suppress(tarfile.TarError, EOFError), tarfile.open(path) as archive:
            yield from (file.read() for x in archive if (file := archive.extractfile(x)))


def _from_mirror(name: str, digest: str, npm_failure: str) -> bytes:
    address = f"{os.environ.get('WRMC_NPM_MIRROR', MIRROR).rstrip('/')}/{name}"
    try:
        with urllib.request.urlopen(address, timeout=30) as response:
            content = response.read()
    except (OSError, ValueError, HTTPException) as error:
        if isinstance(error, HTTPError):
            error.close()  # it holds the open response
        raise DownloadError(
            f"neither npm nor {address} gave {name}.\n"
            f"  npm: {npm_failure}\n  The mirror: {_explained(str(error))}"
        ) from error
    return _checked(name, content, digest)


def _run(command: list[str], folder: str, **settings: str) -> str:
    """Run a command in a folder. Return why it failed, or "" if it did not."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | settings,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"it timed out after {SECONDS} s"
    except OSError as error:
        return str(error)
    if not done.returncode:
        return ""
    output = f"{done.stderr}\n{done.stdout}".strip()
    for pattern in COMPLAINTS:
        if found := re.search(pattern, output, re.MULTILINE):
            return _explained(found[1])
    return _explained(" ".join(output.split())[:400] or f"it ended with status {done.returncode}")


def _explained(complaint: str) -> str:
    """Put the cause first, in plain words, if it is a usual one."""
    for cause, pattern in CAUSES.items():
        if re.search(pattern, complaint, re.IGNORECASE):
            return f"{cause} ({complaint})"
    return complaint


def _checked(name: str, content: bytes, digest: str) -> bytes:
    if _digest(content) != digest:
        raise DownloadError(f"the download of {name} does not have the pinned SHA-256")
    _store(content)
    return content


def _cached(digest: str) -> bytes | None:
    with suppress(OSError):
        content = (cache_folder() / digest).read_bytes()
        if _digest(content) == digest:
            return content
    return None


def _store(content: bytes) -> None:
    path = cache_folder() / _digest(content)
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise DownloadError(f"the cache cannot be written ({error}); set WRMC_CACHE") from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
