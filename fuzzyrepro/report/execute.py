"""The process that runs one notebook: a fresh kernel, and papermill on a thread beside it.

Where it is safe, the process is a fork of one that has only loaded the libraries. That
spares each notebook about five seconds of imports.
"""

import ctypes
import gc
import multiprocessing
import os
import platform
import re
import sys
import threading
import traceback
from importlib import import_module
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

_FORKS = sys.platform == "linux"
_LIBRARIES = (
    "papermill",
    "ipykernel.kernelapp",
    "scipy.signal",  # with scipy.stats, which it imports
    "matplotlib.backends.backend_pdf",
    "fuzzyrepro.report.record",
)


def load_lightly() -> None:
    """Call this before nbformat and NumPy are imported, in a process that is the kit's own."""
    # nbformat imports jsonschema, which would spend over a second on optional parsers for
    # international addresses. No notebook is checked with them.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    # The kit's matrices are small, so more threads would only spin while other notebooks wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def start(
    notebook: Path, executed: Path, parameters: dict[str, Any], log: Path, variables: dict[str, str]
) -> BaseProcess:
    """Begin to run a notebook, with those environment variables. Exit code 0 means success."""
    if _FORKS:
        _load_libraries()
    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    process = context.Process(target=_run, args=(notebook, executed, parameters, log, variables))
    process.start()
    return process


def _load_libraries() -> None:
    for library in _LIBRARIES:
        import_module(library)
    import numpy as np

    from fuzzyrepro.core.counting import count

    count(np.zeros(1, np.uint8))  # numba loads most of itself with the first compiled loop


def _run(
    notebook: Path, executed: Path, parameters: dict[str, Any], log: Path, variables: dict[str, str]
) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.environ.update(variables)
    load_lightly()
    # The command's own streams are not for the kernel's chatter, and may even be closed.
    written = os.open(log, os.O_WRONLY | os.O_CREAT)
    sys.stdout, sys.stderr = (os.fdopen(os.dup2(written, n), "w", closefd=False) for n in (1, 2))
    _manage_memory_lazily()
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    kernel = IPKernelApp.instance()
    kernel.initialize(["-f", str(log.with_name("kernel.json")), "--HistoryManager.enabled=False"])
    matplotlib.use(os.environ["MPLBACKEND"])  # the kernel sets this, but after matplotlib read it

    def drive() -> None:
        try:
            _papermill(notebook, executed, parameters, kernel.abs_connection_file)
        except BaseException:
            log.write_text(traceback.format_exc(), "utf-8", "backslashreplace")
            os._exit(1)
        os._exit(0)

    threading.Thread(target=drive, daemon=True).start()
    kernel.start()
    os._exit(1)  # the notebook has told its kernel to exit


def _manage_memory_lazily() -> None:
    # Drawing makes many objects that live on, which Python would search again and again.
    gc.freeze()
    gc.set_threshold(50_000)
    if platform.libc_ver()[0] == "glibc":
        # It would hand each large array's memory back to the system, and fault it in for the next.
        trim_threshold, mmap_threshold, mallopt = -1, -3, ctypes.CDLL(None).mallopt
        mallopt(trim_threshold, 2**28)
        mallopt(mmap_threshold, 2**25)


def _papermill(notebook: Path, executed: Path, parameters: dict[str, Any], connection: str) -> None:
    import papermill
    from jupyter_client.manager import AsyncKernelManager

    class OwnKernel(AsyncKernelManager):
        """It is this process, so papermill need neither start it nor watch it."""

        has_kernel = True

        async def is_alive(self) -> bool:  # type: ignore[override]
            return True

    manager = OwnKernel(connection_file=connection)
    manager.load_connection_file()
    # papermill takes braces in a path for a template, unless they are doubled.
    paths = [re.sub(r"[{}]", r"\g<0>\g<0>", str(path)) for path in (notebook, executed)]
    papermill.execute_notebook(
        *paths, parameters, progress_bar=False, request_save_on_cell_execute=False, km=manager
    )


def _end_with_parent() -> None:
    """Even a hard kill of the command must leave no kernel behind."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
