"""What goes to standard error: errors, notes and progress."""

import re
import sys
import time
from collections import Counter

MOST_NOTES = 20
_CLEAR_LINE = "\r\x1b[K"


def say(message: str) -> None:
    """Print a message. Control characters, which a file's name may hold, are spelt out."""
    text = re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], message)
    print(f"{_CLEAR_LINE if sys.stderr.isatty() else ''}fuzzyrepro: {text}", file=sys.stderr)


def in_flags(message: str) -> str:
    """Name the functions' options as flags: truth_void as --truth-void."""
    options = r"(?<![\w/\\.-])truth_(foreground|threshold|void|pattern)(?![\w/\\.])"
    message = re.sub(options, r"--truth-\1", message)
    return re.sub(r"\bset (foreground|channel)\b", r"set --\1", message)


class Progress:
    """Counts files: in place on a terminal, and a line every few seconds in a log."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.failed = total, 0, 0
        self.notes: Counter[str] = Counter()
        self.shown_at = time.monotonic()

    def note(self, message: str, kind: str) -> None:
        """Print the first few notes of each kind, so that a common one cannot hide a rare one."""
        self.notes[kind] += 1
        if self.notes[kind] <= MOST_NOTES:
            say(message)
        elif self.notes[kind] == MOST_NOTES + 1:
            say("further notes like that one are left out")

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
