"""Getting a file over HTTP: patient with a busy server, but quick to give up without a network."""

import hashlib
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import requests

PATIENCE = 5.0  # seconds to wait for a host's first answer; later ones get three times as long
PAUSES = (0.5, 1.0, 2.0, 4.0)  # seconds before each further try
LONGEST_WAIT = 120.0  # that a server may ask for with Retry-After
MOST_FAILURES = 8  # files in a row, before the host is given up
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


def get(url: str, sha256: str) -> bytes:
    """The file's bytes. ConnectionError names the cause; a wrong hash is a ValueError."""
    name = urlsplit(url).netloc
    host = _hosts.setdefault(name, _Host(name))
    with host.lock:
        if not host.greeted:
            host.given_up, host.greeted = _silence(url, host), True
    for pause in (0, *PAUSES):
        if host.given_up:
            raise ConnectionError(host.given_up)
        time.sleep(max(pause, host.busy_until - time.monotonic()))
        outcome = _try(url, sha256, host)
        if isinstance(outcome, bytes):
            host.failures = 0
            return outcome
        fault = outcome
    host.failures += 1
    if host.failures >= MOST_FAILURES and isinstance(fault, ConnectionError):
        host.give_up(str(fault))
    raise fault


def _try(url: str, sha256: str, host: _Host) -> bytes | Exception:
    """The bytes, or a fault that another try may cure. Any other fault is raised."""
    try:
        response = requests.get(url, timeout=3 * PATIENCE)
    except (requests.exceptions.SSLError, requests.TooManyRedirects) as error:
        if "EOF" in str(error):  # a connection that was cut, and no fault of a certificate
            return ConnectionError(f"the connection to {host.name} failed ({_root(error)})")
        raise host.give_up(f"{host.name} cannot be reached ({_root(error)})") from error
    except requests.RequestException as error:
        return ConnectionError(f"the connection to {host.name} failed ({_root(error)})")
    if hashlib.sha256(response.content).hexdigest() == sha256:
        return response.content
    status, wait = response.status_code, _retry_after(response)
    answer = f"{host.name} answered {status} {response.reason}"
    if status in (401, 407, 511) or (response.ok and _is_web_page(response)):
        raise host.give_up(
            f"a web page came in place of a file from {host.name}: this network may need a login"
        )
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


def _is_web_page(response: requests.Response) -> bool:
    is_markup = response.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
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


def _silence(url: str, host: _Host) -> str | None:
    """Why the host does not answer, or None if it does.

    It is asked on a thread: a socket's timeout starts anew for each address, and leaves out DNS.
    """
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

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(PATIENCE)
    return causes[-1] and f"{host.name} cannot be reached ({causes[-1]})"
