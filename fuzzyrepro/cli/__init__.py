"""The command line. Each command imports what it needs when it runs, so that it starts quickly."""

import atexit
import gc
import io
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence

from fuzzyrepro.cli.arguments import parse, parsed_values
from fuzzyrepro.cli.messages import in_flags, say
from fuzzyrepro.core.errors import one_line


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit status."""
    atexit.register(gc.freeze)  # Python would spend 0.3 s collecting numba's objects as it exits
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # closed from the start, as by the shell's >&-
            setattr(sys, stream, io.StringIO())
    if isinstance(sys.stdout, io.TextIOWrapper):
        # CSV is UTF-8 whatever the console's code page, and a file's name may be any bytes.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    words = sys.argv[1:] if argv is None else list(argv)
    try:
        status = _run(parse(words))
        sys.stdout.flush()
    except KeyboardInterrupt:
        if argv is None:  # running methods finish first, unless a second Ctrl-C comes
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        return 130
    except BrokenPipeError:
        _drop_output()
        return 141
    except (ValueError, OSError, RuntimeError, MemoryError) as error:
        # Our own messages may run over several lines, as a list of missing files does.
        is_ours = str(error) and not getattr(error, "filename", None)
        message = str(error) if is_ours else one_line(error)
        say(in_flags(message) if is_ours and words[:1] == ["threshold"] else message)
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return 1
    return status


def _drop_output() -> None:
    """Without this, Python would try again to flush standard output as it exits, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(arguments: Namespace) -> int:
    if arguments.command == "threshold":
        from fuzzyrepro.cli.threshold import threshold

        return threshold(arguments)
    if arguments.command == "lab":
        from fuzzyrepro.report.lab import launch

        return launch(arguments.folder, arguments.jupyter_args)
    if arguments.command == "reproduce":
        from fuzzyrepro.report.execute import load_lightly

        load_lightly()
        from fuzzyrepro.report.notebooks import choose
        from fuzzyrepro.report.run import reproduce

        books = choose(arguments.names)
        texts = {name for book in books for name in book.texts}
        collections = {name for book in books for name in book.collections}
        values = parsed_values(arguments.parameters, texts, collections)
        reproduce(arguments.names, values, arguments.out)
    elif arguments.command == "fetch":
        from fuzzyrepro.images.download import fetch_all

        fetch_all()
    else:
        from fuzzyrepro.cli.methods import listing

        print(listing())
    return 0
