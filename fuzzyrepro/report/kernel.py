"""Making "python3" mean this interpreter, whatever other kernels the user has."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from fuzzyrepro.images import download


@contextmanager
def own_kernel() -> Iterator[dict[str, str]]:
    """The environment for a process that starts kernels, in any working folder."""
    with TemporaryDirectory(prefix="fuzzyrepro-") as folder:
        spec = Path(folder, "kernels", "python3", "kernel.json")
        spec.parent.mkdir(parents=True)
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec.write_text(
            json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"})
        )
        searched = os.pathsep.join(filter(None, [folder, os.environ.get("JUPYTER_PATH")]))
        yield {**os.environ, "JUPYTER_PATH": searched, "FUZZYREPRO_DATA": str(download.folder())}
