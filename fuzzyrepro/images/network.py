"""Getting a file over HTTP: patient with a busy server, but quick to give up without a network."""

import hashlib
import sys
import threading
import time
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import requests

PATIENCE = 5.0  # seconds to wait for a host's first answer; later ones get three times as long
PAUSES = (0.5, 1.0, 2.0, 4.0)  # seconds before each further try
LONGEST_WAIT = 120.0  # that a server may ask for with Retry-After
MOST_FAILURES = 8  # files in a row, before the host is given up
DEADLINE = 600.0  # seconds for one file, over all its tries
SLOWEST = 1000  # bytes a second; a slower transfer is given up after four times PATIENCE
LARGEST = 16 * 2**20  # bytes; far more than any registered file has
BUSY = {408, 425, 429, 500, 502, 503, 504}


@dataclass
class _Host:
    name: str
    lock: threading.Lock = field(default_factory=threading.Lock)
    greeted: bool = False
    given_up: str | None = None  # the reason; it holds until Python exits
    failures: int = 0
    busy_until: float = 0.0

    def give_up(self, cause: str) -> ConnectionError:
        self.given_up = cause
        return ConnectionError(cause)


_hosts: dict[str, _Host] = {}


def get(url: str, sha256: str, stop: threading.Event) -> bytes:
    """The file's bytes. ConnectionError names the cause; a wrong file is a ValueError."""
    name = urlsplit(url).netloc
    host = _hosts.setdefault(name, _Host(name))
    with host.lock:
        if not host.greeted:
            host.given_up, host.greeted = _silence(url, host, stop), True
    deadline = time.monotonic() + DEADLINE
    for pause in (0, *PAUSES):
        if host.given_up:
            raise ConnectionError(host.given_up)
        _awaited(partial(time.sleep, max(pause, host.busy_until - time.monotonic())), stop)
        try:
            outcome = _try(url, sha256, host, stop, deadline)
        except TimeoutError:
            fault: Exception = ConnectionError(f"{host.name} sends too slowly")
            break
        if isinstance(outcome, bytes):
            host.failures = 0
            return outcome
        fault = outcome
    host.failures += 1
    if host.failures >= MOST_FAILURES and isinstance(fault, ConnectionError):
        host.give_up(str(fault))
    raise fault


def _awaited(
    work: Callable[[], Any], stop: threading.Event, is_late: Callable[[], bool] = lambda: False
) -> Any:
    """The result of work that cannot be interrupted, from a thread that can be left behind.

    A socket's timeout is not enough: it starts anew for each byte and address, and leaves out DNS.
    """
    future: futures.Future = futures.Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not stop.is_set():
        if futures.wait([future], 0.05).done:
            return future.result()
        if is_late():
            raise TimeoutError
    raise futures.CancelledError


def _transfer(url: str, stop: threading.Event, deadline: float) -> tuple[requests.Response, bytes]:
    """The response and its body, which is cut off soon after `LARGEST` bytes."""
    body, left, grace = bytearray(), threading.Event(), time.monotonic() + 4 * PATIENCE

    def receive() -> requests.Response:
        with requests.get(url, timeout=3 * PATIENCE, stream=True) as response:
            for piece in response.iter_content(4096):
                body.extend(piece)
                if left.is_set() or len(body) > LARGEST:
                    break
        return response

    def is_late() -> bool:
        return time.monotonic() > min(deadline, grace + len(body) / SLOWEST)

    try:
        return _awaited(receive, stop, is_late), bytes(body)
    finally:
        left.set()


def _try(
    url: str, sha256: str, host: _Host, stop: threading.Event, deadline: float
) -> bytes | Exception:
    """The bytes, or a fault that another try may cure. Any other fault is raised."""
    try:
        response, body = _transfer(url, stop, deadline)
    except (requests.exceptions.SSLError, requests.TooManyRedirects) as error:
        if "EOF" in str(error):  # a connection that was cut, and no fault of a certificate
            return ConnectionError(f"the connection to {host.name} failed ({_root(error)})")
        raise host.give_up(f"{host.name} cannot be reached ({_root(error)})") from error
    except requests.RequestException as error:
        return ConnectionError(f"the connection to {host.name} failed ({_root(error)})")
    if hashlib.sha256(body).hexdigest() == sha256:
        return body
    status, wait = response.status_code, _retry_after(response)
    answer = f"{host.name} answered {status} {response.reason}"
    if status in (401, 407, 511) or (response.ok and _is_web_page(response, body)):
        raise host.give_up(
            f"a web page came in place of a file from {host.name}: this network may need a login"
        )
    if response.ok and len(body) > LARGEST:
        raise ValueError(f"{url} is far larger than the registered file, and was not kept")
    if response.ok:  # perhaps cut short on the way
        return ValueError(f"{url} has the wrong SHA-256 hash, and was not kept")
    if status not in BUSY and not wait:
        raise ConnectionError(answer)
    if wait > LONGEST_WAIT:
        raise host.give_up(f"{answer}, and asks to wait {wait:.0f} s")
    if wait > PATIENCE:
        print(f"{answer}; waiting {wait:.0f} s, as it asks", file=sys.stderr, flush=True)
    host.busy_until = max(host.busy_until, time.monotonic() + wait)
    return ConnectionError(answer)


def _is_web_page(response: requests.Response, body: bytes) -> bool:
    is_markup = body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    return is_markup or "html" in response.headers.get("Content-Type", "")


def _retry_after(response: requests.Response) -> float:
    """The seconds that the server asks for, as a number or as a date; 0 if it does not."""
    header = response.headers.get("Retry-After", "")
    with suppress(ValueError):
        return max(0.0, float(header))
    with suppress(ValueError):
        return max(0.0, parsedate_to_datetime(header).timestamp() - time.time())
    return 0.0


def _root(error: BaseException) -> str:
    """The first cause, such as "Connection refused", which requests wraps in several others."""
    while (inner := error.__cause__ or error.__context__) is not None:
        error = inner
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


def _silence(url: str, host: _Host, stop: threading.Event) -> str | None:
    """Why the host does not answer, or None if it does."""
    causes: list[str | None] = [f"no answer in {PATIENCE:g} s"]

    def ask() -> None:
        for pause in (0, *PAUSES[:2]):
            time.sleep(pause)
            try:
                requests.head(url, timeout=PATIENCE)
            except requests.Timeout:
                return
            except requests.RequestException as error:
                causes.append(_root(error))
            else:
                return causes.append(None)

    deadline = time.monotonic() + PATIENCE
    with suppress(TimeoutError):
        _awaited(ask, stop, lambda: time.monotonic() > deadline)
    return causes[-1] and f"{host.name} cannot be reached ({causes[-1]})"
