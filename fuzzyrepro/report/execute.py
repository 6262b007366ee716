"""The process that runs one notebook: papermill, without the seconds that it takes to come and go.

Its arguments are the id of its parent, the notebook, the executed copy, and the parameters as YAML.
"""

import os
import re
import sys
import threading
import time

# Importing and drawing make many objects that live on, which Python would search again and again.
_FEWER_COLLECTIONS = "--IPKernelApp.exec_lines=import gc; gc.set_threshold(50_000)"


def skip_iri_parsers() -> None:
    """Call this before nbformat is imported, in a process that is the kit's own.

    nbformat imports jsonschema, which spends over a second on optional parsers for international
    addresses. No notebook is checked with them.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def _end_with(parent: int) -> None:
    """End this process when its parent has gone, even by a hard kill. The kernel then follows."""
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def _execute(parent: str, notebook: str, executed: str, parameters: str) -> None:
    threading.Thread(target=_end_with, args=[int(parent)], daemon=True).start()
    skip_iri_parsers()
    import papermill
    import yaml
    from papermill.iorw import NoDatesSafeLoader

    # papermill takes braces in a path for a template, unless they are doubled.
    paths = [re.sub(r"[{}]", r"\g<0>\g<0>", path) for path in (notebook, executed)]
    papermill.execute_notebook(
        *paths,
        parameters=yaml.load(parameters, NoDatesSafeLoader),
        kernel_name="python3",
        progress_bar=False,
        request_save_on_cell_execute=False,
        extra_arguments=[_FEWER_COLLECTIONS],
        shutdown_kernel="immediate",  # its files are written by then
    )


if __name__ == "__main__":
    _execute(*sys.argv[1:])
