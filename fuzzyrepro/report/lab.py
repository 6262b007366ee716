"""Opening JupyterLab on the notebooks."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from fuzzyrepro.core.writing import write_whole
from fuzzyrepro.report.kernel import own_kernel
from fuzzyrepro.report.signals import handled
from fuzzyrepro.resources import NOTEBOOKS

MOST_MESSAGES = 10_000  # a second; a drag on a fast machine nears the default of 1000


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that `folder` lacks, and name them. What is there stays as it is."""
    folder.mkdir(parents=True, exist_ok=True)
    copied = []
    for source in sorted(NOTEBOOKS.glob("*.ipynb")):
        if not os.path.lexists(target := folder / source.name):
            write_whole(target, source.read_bytes())
            copied.append(source.name)
    return copied


def command(folder: Path, jupyter_args: list[str]) -> list[str]:
    """JupyterLab's command line. Jupyter refuses an option given twice, so the user's wins."""
    ours = {
        "--ServerApp.root_dir": folder,
        "--LabApp.default_url": "/lab/tree/9_explore.ipynb",
        "--ZMQChannelsWebsocketConnection.iopub_msg_rate_limit": MOST_MESSAGES,
    }
    theirs = {argument.partition("=")[0] for argument in jupyter_args}
    options = [f"{name}={value}" for name, value in ours.items() if name not in theirs]
    return [sys.executable, "-m", "jupyterlab", *options, *jupyter_args]


def launch(folder: Path | None, jupyter_args: list[str]) -> int:
    """Run JupyterLab on an editable copy of the notebooks, until it ends; return its status."""
    folder = (folder or Path("fuzzyrepro-notebooks")).resolve()
    copied = copy_notebooks(folder)
    print(f"Notebooks: {folder} ({len(copied)} copied; none overwritten)", file=sys.stderr)
    with (
        own_kernel() as environment,
        subprocess.Popen(command(folder, jupyter_args), env=environment) as server,
        handled(signal.SIGINT, signal.SIG_IGN),  # Jupyter gets it too, and asks
        handled(signal.SIGTERM, lambda *_: server.terminate()),
    ):
        return server.wait()
