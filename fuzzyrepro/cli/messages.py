"""What goes to standard error: errors, notes and progress."""

import re
import sys
import time

MOST_NOTES = 20
_CLEAR_LINE = "\r\x1b[K"


def say(message: str) -> None:
    """Print a message. Control characters, which a file's name may hold, are spelt out."""
    text = re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], message)
    print(f"{_CLEAR_LINE if sys.stderr.isatty() else ''}fuzzyrepro: {text}", file=sys.stderr)


class Progress:
    """Counts files: in place on a terminal, and a line every few seconds in a log."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.failed, self.notes = total, 0, 0, 0
        self.shown_at = time.monotonic()

    def note(self, message: str) -> None:
        self.notes += 1
        if self.notes <= MOST_NOTES + 1:
            say(message if self.notes <= MOST_NOTES else "further notes are left out")

    def advance(self, failed: bool) -> None:
        self.done += 1
        self.failed += failed
        if self.total == 1:
            return
        failures = f", {self.failed} with errors" if self.failed else ""
        count = f"{self.done} of {self.total} files done{failures}"
        if self.done < self.total and sys.stderr.isatty() and not sys.stdout.isatty():
            print(_CLEAR_LINE + count, end="", file=sys.stderr, flush=True)
        elif self.done == self.total or time.monotonic() > self.shown_at + 5:
            self.shown_at = time.monotonic()
            say(count)
