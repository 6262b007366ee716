"""Downloading, against a server on loopback."""

import hashlib
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import fuzzyrepro as fr
from fuzzyrepro.images import download

PICTURE = b"P2 3 1 31  0 16 31"


@pytest.fixture
def register(tmp_path, monkeypatch):
    """Replaces the registry by files at a loopback port, and allows downloads from there."""

    def at(port, *names):
        digest = hashlib.sha256(PICTURE).hexdigest()
        entries = [
            download.Entry(
                *(name, "image", "original", "dark", f"paper/{name}.pgm", digest, "", ""),
                f"http://127.0.0.1:{port}/{name}.pgm",
            )
            for name in names
        ]
        monkeypatch.setattr(download, "registry", lambda: entries)
        monkeypatch.setattr(download, "_answers", {})
        monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("FUZZYREPRO_OFFLINE", "0")

    return at


@pytest.fixture
def server(tmp_path):
    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            self.server.asked.append((self.command, self.path))

    (served := tmp_path / "served").mkdir()
    (served / "lincoln.pgm").write_bytes(PICTURE)
    (served / "jet.pgm").write_bytes(PICTURE + b"\n")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=served)) as running:
        running.asked = []
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


def test_first_use_downloads_once(server, register):
    register(server.server_port, "lincoln")
    for _ in range(2):
        assert fr.datasets.load("lincoln").tolist() == [[0, 16, 31]]
    assert server.asked.count(("GET", "/lincoln.pgm")) == 1


def test_offline_asks_nobody(server, register, monkeypatch):
    register(server.server_port, "lincoln")
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    with pytest.raises(FileNotFoundError, match=r"FUZZYREPRO_OFFLINE.*fuzzyrepro fetch"):
        fr.datasets.load("lincoln")
    assert fr.datasets.sample("lincoln").label.endswith("(stand-in, substitute for lincoln)")
    assert not server.asked


def test_a_wrong_download_is_an_error_and_is_not_kept(server, register):
    register(server.server_port, "jet")
    with pytest.raises(ValueError, match="wrong SHA-256"):
        fr.datasets.sample("jet")
    assert not list(download.folder().glob("*/*"))


def test_a_wrong_local_file_is_an_error_and_is_left_alone(server, register):
    register(server.server_port, "lincoln")
    (path := download.folder() / "paper/lincoln.pgm").parent.mkdir(parents=True)
    path.write_bytes(b"P2 1 1 31 0")
    with pytest.raises(ValueError, match="wrong SHA-256"):
        fr.datasets.sample("lincoln")
    assert path.read_bytes() == b"P2 1 1 31 0"


def test_one_lost_file_does_not_stop_the_others(server, register):
    register(server.server_port, "tank", "lincoln")
    with pytest.raises(FileNotFoundError, match=r"missing \(tank\)"):
        download.fetch_all()
    assert (download.folder() / "paper/lincoln.pgm").read_bytes() == PICTURE


def test_a_silent_host_is_given_up_once(register, monkeypatch):
    monkeypatch.setattr(download, "PATIENCE", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        register(silent.getsockname()[1], "lincoln", "jet", "tank")
        assert len(download.gather(download.registry())) == 3
        silent.settimeout(10)
        silent.accept()[0].close()
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()
