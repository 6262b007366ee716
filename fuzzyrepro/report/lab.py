"""Opening JupyterLab on the notebooks."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from fuzzyrepro.report.kernel import own_kernel
from fuzzyrepro.resources import NOTEBOOKS


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that `folder` lacks, and name them. What is there stays as it is."""
    folder.mkdir(parents=True, exist_ok=True)
    copied = []
    for source in sorted(NOTEBOOKS.glob("*.ipynb")):
        if not os.path.lexists(target := folder / source.name):
            with target.open("xb") as file:
                file.write(source.read_bytes())
            copied.append(source.name)
    return copied


def launch(folder: Path | None, jupyter_args: list[str]) -> int:
    """Run JupyterLab on an editable copy of the notebooks, until it ends; return its status."""
    folder = (folder or Path("fuzzyrepro-notebooks")).resolve()
    copied = copy_notebooks(folder)
    print(f"Notebooks: {folder} ({len(copied)} copied; none overwritten)", file=sys.stderr)
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command += ["--LabApp.default_url=/lab/tree/9_explore.ipynb", *jupyter_args]
    with own_kernel() as environment, subprocess.Popen(command, env=environment) as server:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter gets Ctrl-C too, and asks first
        signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        return server.wait()
