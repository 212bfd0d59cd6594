"""Fetching the runtime from servers that the tests start, and saying why that fails."""

import hashlib
import os
import shutil
import socket
import ssl
import subprocess
import sys
import threading
import zipfile
from contextlib import ExitStack
from functools import partial
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from wrmc_site.build import downloads

CONTENT = b"the pinned bytes"
PINS = {"@scope/name@1.0": {"dist/a.js": hashlib.sha256(CONTENT).hexdigest()}}
WANTED = {"@scope/name@1.0": {"dist/a.js": CONTENT}}
WHEEL = "name-1.0-cp314-cp314-pyemscripten_2026_0_wasm32.whl"


@pytest.fixture
def served(tmp_path, monkeypatch):
    file = tmp_path / "mirror" / "@scope" / "name@1.0" / "dist" / "a.js"
    file.parent.mkdir(parents=True)
    file.write_bytes(CONTENT)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("WRMC_NPM_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("WRMC_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(shutil, "which", lambda _: None)
        yield file
        server.shutdown()


def test_a_file_is_fetched_once(served):
    assert downloads.npm_files(PINS) == WANTED
    served.unlink()
    assert downloads.npm_files(PINS) == WANTED


@pytest.mark.usefixtures("served")
def test_a_damaged_cache_is_mended():
    downloads.npm_files(PINS)
    (cached,) = downloads.cache_folder().iterdir()
    cached.write_bytes(b"half")
    assert downloads.npm_files(PINS) == WANTED


def test_a_changed_or_missing_file_is_refused(served):
    served.write_bytes(b"other bytes")
    with pytest.raises(downloads.DownloadError, match="SHA-256"):
        downloads.npm_files(PINS)
    served.unlink()
    with pytest.raises(downloads.DownloadError, match=r"(?s)neither npm nor http://127.*404"):
        downloads.npm_files(PINS)


class Empty(BaseHTTPRequestHandler):
    """An index or registry that has nothing, and answers with the status that starts the path."""

    def do_GET(self):
        self.send_error(int(self.path.split("/")[1]))


@pytest.fixture
def stack(tmp_path, monkeypatch):
    """Cut pip and npm off from the user's settings, and close the test's servers after it."""
    for name in [x for x in os.environ if x.upper().startswith(("PIP_", "UV_", "NPM_"))]:
        monkeypatch.delenv(name)
    for name, value in {
        "WRMC_CACHE": tmp_path / "cache",
        "no_proxy": "127.0.0.1",
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_CACHE_DIR": "1",
        "npm_config_userconfig": tmp_path / "npmrc",
        "npm_config_cache": tmp_path / "npm",
        "npm_config_update_notifier": "false",
    }.items():
        monkeypatch.setenv(name, str(value))
    with ExitStack() as stack:
        yield stack


def serve(stack, handler, context=None):
    server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
    if context:
        server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    stack.callback(server.shutdown)
    return f"{'https' if context else 'http'}://127.0.0.1:{server.server_port}"


def self_signed(folder):
    if not shutil.which("openssl"):
        pytest.skip("There is no openssl to make a certificate.")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=127.0.0.1"
    subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "cert", folder / "key")
    return context


@pytest.fixture(
    params=["was refused", "timed out", "is not trusted", "not have this version", "Forbidden"]
)
def broken(request, stack, tmp_path, monkeypatch):
    """The address of a server that fails, and the words that must be said of it."""
    cause = request.param
    if cause == "is not trusted":
        return serve(stack, Empty, self_signed(tmp_path)), cause
    if cause in {"not have this version", "Forbidden"}:
        return f"{serve(stack, Empty)}/{403 if cause == 'Forbidden' else 404}", cause
    silent = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    address = f"http://127.0.0.1:{silent.getsockname()[1]}"
    if cause == "was refused":
        silent.close()
    else:
        monkeypatch.setenv("PIP_TIMEOUT", "0.5")
        monkeypatch.setenv("npm_config_fetch_timeout", "500")
    return address, f"the connection {cause}"


@pytest.mark.slow
def test_pips_real_cause_is_given(broken, monkeypatch):
    address, cause = broken
    monkeypatch.setenv("PIP_INDEX_URL", address)
    with pytest.raises(downloads.DownloadError, match=cause) as caught:
        downloads.wheel(WHEEL, "0")
    assert ("this version" in str(caught.value)) == ("this version" in cause)
    assert address in str(caught.value)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("npm"), reason="There is no npm.")
def test_npms_real_cause_is_given(broken, monkeypatch, tmp_path):
    address, cause = broken
    monkeypatch.setenv("npm_config_registry", address)
    monkeypatch.setenv("WRMC_NPM_MIRROR", (tmp_path / "nowhere").as_uri())
    with pytest.raises(downloads.DownloadError, match=f"npm: .*{cause}"):
        downloads.npm_files(PINS)


@pytest.mark.parametrize(
    "complaint",
    [
        "Could not fetch URL x: [Errno -3] Temporary failure in name resolution - skipping",
        "npm error code ENOTFOUND\nnpm error network request failed: getaddrinfo ENOTFOUND x",
    ],
)
def test_a_missing_network_is_told_from_the_notice_after_it(complaint, tmp_path):
    output = f"{complaint}\n[notice] To update, run: pip install --upgrade pip"
    failure = downloads._run([sys.executable, "-c", f"raise SystemExit({output!r})"], tmp_path)
    assert failure.startswith("there is no network")
    assert "notice" not in failure


def test_a_command_that_hangs_is_stopped(monkeypatch, tmp_path):
    monkeypatch.setattr(downloads, "SECONDS", 0.2)
    failure = downloads._run([sys.executable, "-c", "import time; time.sleep(30)"], tmp_path)
    assert failure == "it timed out after 0.2 s"


@pytest.fixture
def index(stack, tmp_path):
    """The address of an index that has one wheel, and that wheel."""
    path = tmp_path / "index" / "name" / WHEEL
    path.parent.mkdir(parents=True)
    with zipfile.ZipFile(path, "w") as wheel:
        about = "Metadata-Version: 2.1\nName: name\nVersion: 1.0\n"
        wheel.writestr("name-1.0.dist-info/METADATA", about)
        wheel.writestr("name-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "index")
    return serve(stack, handler), path.read_bytes()


def test_a_wheel_must_have_the_pinned_digest(index, monkeypatch):
    monkeypatch.setenv("PIP_INDEX_URL", index[0])
    with pytest.raises(downloads.DownloadError, match="SHA-256"):
        downloads.wheel(WHEEL, "0")


@pytest.fixture
def without_pip(tmp_path, monkeypatch):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    python = tmp_path / "bare" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(downloads, "distributions", lambda **_: [])


@pytest.mark.slow
@pytest.mark.usefixtures("without_pip")
def test_an_environment_without_pip_gets_the_wheel_from_uvs_index(index, monkeypatch, tmp_path):
    address, content = index
    monkeypatch.setenv("UV_DEFAULT_INDEX", f"ours={address}")
    # Were uv's index ignored, this would keep pip from the public one.
    (tmp_path / "pip.conf").write_text(f"[global]\nindex-url = {address}/none", encoding="ascii")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    assert downloads.wheel(WHEEL, hashlib.sha256(content).hexdigest()) == content
    assert not list((tmp_path / "bare").rglob("pip*"))


def test_pips_own_index_comes_before_uvs(monkeypatch):
    monkeypatch.setenv("UV_INDEX_URL", "of uv")
    monkeypatch.setenv("PIP_INDEX_URL", "of pip")
    assert downloads._index_of_uv() == {}


def test_without_ensurepip_uv_lends_pip_or_the_reader_is_told(monkeypatch, tmp_path):
    monkeypatch.setattr(downloads, "_run", lambda *_: "ensurepip is not available")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    assert downloads._borrowed_pip(tmp_path)[:3] == ["uv", "tool", "run"]
    monkeypatch.setattr(shutil, "which", lambda _: None)
    with pytest.raises(downloads.DownloadError, match=r"needs pip.*ensurepip is not available"):
        downloads._borrowed_pip(tmp_path)
