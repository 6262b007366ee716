"""Downloading, against a server on loopback."""

import hashlib
import os
import signal
import socket
import stat
import struct
import subprocess
import sys
import threading
import time
from contextlib import suppress
from email.utils import formatdate
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

import fuzzyrepro as fr
from fuzzyrepro.images import download, network

PICTURE = b"P2 3 1 31  0 16 31"


@pytest.fixture
def pauses(monkeypatch):
    """The pauses that were asked for, which take no time here."""
    asked = []
    clock = SimpleNamespace(sleep=asked.append, monotonic=time.monotonic, time=time.time)
    monkeypatch.setattr(network, "time", clock)
    return asked


@pytest.fixture
def register(tmp_path, monkeypatch, pauses):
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
        monkeypatch.setattr(network, "_hosts", {})
        monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path / "data"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("FUZZYREPRO_OFFLINE", "0")

    return at


@pytest.fixture
def server(tmp_path):
    """It serves lincoln, and the same picture under any name with a digit.

    `faults` maps a path to the functions that answer its first requests instead.
    """

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if faults := self.server.faults.get(self.path):
                faults.pop(0)(self)
            elif any(map(str.isdigit, self.path)):
                answer(200, PICTURE)(self)
            else:
                super().do_GET()

        def log_request(self, *_):
            self.server.asked.append((self.command, self.path))

    (served := tmp_path / "served").mkdir()
    (served / "lincoln.pgm").write_bytes(PICTURE)
    (served / "jet.pgm").write_bytes(PICTURE + b"\n")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=served)) as running:
        running.asked, running.faults, running.sent = [], {}, 0
        threading.Thread(target=running.serve_forever, args=(0.01,)).start()
        yield running
        running.shutdown()


def answer(status, body=b"", **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            handler.send_header(name.replace("_", "-"), str(value))
        handler.end_headers()
        handler.wfile.write(body)

    return send


def reset(handler):
    linger = struct.pack("hh" if os.name == "nt" else "ii", 1, 0)
    handler.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    socket.close(handler.connection.detach())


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
    with pytest.raises(FileNotFoundError, match=r"missing \(tank\), because .* answered 404"):
        download.fetch_all()
    assert (download.folder() / "paper/lincoln.pgm").read_bytes() == PICTURE


def test_a_silent_host_is_given_up_once(register, monkeypatch):
    monkeypatch.setattr(network, "PATIENCE", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        register(silent.getsockname()[1], "lincoln", "jet", "tank")
        assert len(download.gather(download.registry())) == 3
        silent.settimeout(10)
        silent.accept()[0].close()
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()


@pytest.mark.parametrize(
    "fault",
    [reset, answer(503), answer(200, PICTURE[:5], Content_Length=99), answer(200, PICTURE[:5])],
    ids=["reset", "busy", "cut", "cut without a sign"],
)
def test_a_passing_fault_loses_nothing(server, register, pauses, capsys, fault):
    register(server.server_port, *(f"{n}" for n in range(6)))
    server.faults["/2.pgm"] = [fault] * 3
    assert not download.gather(download.registry())
    assert [path.read_bytes() for path in download.folder().glob("*/*")] == [PICTURE] * 6
    assert [pause for pause in pauses if pause] == [0.5, 1, 2]
    assert "(6 of 6)" in capsys.readouterr().err


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(server, register, pauses, as_date):
    register(server.server_port, "1")
    when = formatdate(time.time() + 60, usegmt=True) if as_date else 60
    server.faults["/1.pgm"] = [answer(429, Retry_After=when)]
    assert fr.datasets.load("1").shape == (1, 3)
    assert 30 < max(pauses) <= 60


def test_a_wait_of_an_hour_is_named_and_not_sat_out(server, register, pauses):
    register(server.server_port, "1")
    server.faults["/1.pgm"] = [answer(429, Retry_After=3600)]
    with pytest.raises(FileNotFoundError, match=r"429 .* asks to wait 3600 s"):
        fr.datasets.load("1")
    assert not any(pauses)


def test_one_busy_answer_does_not_replace_a_set(server, register):
    register(server.server_port, "wbc/1", "wbc/2")
    server.faults["/wbc/2.pgm"] = [answer(503)]
    assert [sample.name for sample in fr.datasets.collection("wbc")] == ["wbc/1", "wbc/2"]


def test_files_come_a_few_at_once(server, register):
    together = threading.Barrier(download.AT_ONCE, timeout=20)

    def when_all_have_asked(handler):
        together.wait()
        answer(200, PICTURE)(handler)

    register(server.server_port, *"1234")
    server.faults = {f"/{n}.pgm": [when_all_have_asked] for n in "1234"}
    assert not download.gather(download.registry())
    assert not together.broken


@pytest.mark.parametrize("page", [b"<!DOCTYPE html><p>Log in", b"\r\n<meta http-equiv=refresh>"])
@pytest.mark.parametrize("status", [200, 511])
def test_a_login_page_means_no_network(server, register, status, page):
    register(server.server_port, "lincoln")
    server.faults["/lincoln.pgm"] = [answer(status, page)]
    with pytest.warns(UserWarning, match="may need a login"):
        assert fr.datasets.sample("lincoln").substitutes == "lincoln"
    assert not list(download.folder().glob("*/*"))


def test_a_host_that_always_fails_is_given_up(server, register):
    register(server.server_port, *(f"{n}" for n in range(40)))
    server.faults = {f"/{n}.pgm": [answer(503)] * 9 for n in range(40)}
    with pytest.raises(FileNotFoundError, match=r"40 files are missing .* answered 503"):
        download.fetch_all()
    assert len({path for _, path in server.asked}) <= network.MOST_FAILURES + download.AT_ONCE


def test_a_refused_connection_is_named_at_once(register, pauses):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        register(closed.getsockname()[1], *"123456")
        with pytest.raises(FileNotFoundError, match="cannot be reached"):
            download.fetch_all()
    assert sum(pauses) < 2


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_download_gets_the_usual_permissions(server, register, tmp_path):
    register(server.server_port, "lincoln")
    (tmp_path / "usual").touch()
    paths = download.fetch(download.registry()[0]), tmp_path / "usual"
    assert len({stat.S_IMODE(path.stat().st_mode) for path in paths}) == 1


def trickle(start, pause, piece=b"x"):
    """An answer that never ends, until its reader leaves."""

    def send(handler):
        with suppress(OSError):
            handler.wfile.write(start)
            for _ in range(100_000):
                handler.wfile.write(piece)
                handler.server.sent += len(piece)
                time.sleep(pause)

    return send


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\n\r\n", b"HTTP/1.0 200 OK\r\nSlow: "])
def test_a_trickle_is_given_up_and_named(server, register, monkeypatch, start):
    monkeypatch.setattr(network, "PATIENCE", 0.3)
    register(server.server_port, "1")
    server.faults["/1.pgm"] = [trickle(start, 0.05)]
    with pytest.raises(FileNotFoundError, match="sends too slowly"):
        fr.datasets.load("1")


def test_a_steady_transfer_has_a_deadline_too(server, register, monkeypatch):
    monkeypatch.setattr(network, "DEADLINE", 0.3)
    register(server.server_port, "1")
    server.faults["/1.pgm"] = [trickle(b"HTTP/1.0 200 OK\r\n\r\n", 0.05, bytes(5000))]
    with pytest.raises(FileNotFoundError, match="sends too slowly"):
        fr.datasets.load("1")


def test_an_endless_body_is_cut_off_and_not_asked_for_again(server, register):
    register(server.server_port, "1")
    server.faults["/1.pgm"] = [trickle(b"HTTP/1.0 200 OK\r\n\r\n", 0, bytes(2**16))]
    with pytest.raises(ValueError, match="far larger"):
        fr.datasets.load("1")
    assert server.sent < 3 * network.LARGEST


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(
    "fault", [trickle(b"HTTP/1.0 200 OK\r\n\r\n", 0.05), answer(429, Retry_After=100)]
)
def test_the_first_ctrl_c_ends_the_process(server, register, fault):
    register(server.server_port, "1")
    asked = threading.Event()
    server.faults["/1.pgm"] = [lambda handler: (asked.set(), fault(handler))]
    program = f"""
import signal
from fuzzyrepro.cli import main
from fuzzyrepro.images import download, network
from fuzzyrepro.images.download import Entry
signal.signal(signal.SIGINT, signal.default_int_handler)
download.registry, network.PATIENCE = lambda: {download.registry()}, 100
raise SystemExit(main(["fetch"]))
"""
    with subprocess.Popen([sys.executable, "-c", program]) as process:
        try:
            assert asked.wait(60)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
        finally:
            process.kill()
