"""`fuzzyrepro lab`, up to the point where JupyterLab takes over; test_browser.py goes on."""

import json
import signal
import sys
from pathlib import Path

import pytest

from fuzzyrepro.report import lab
from fuzzyrepro.resources import NOTEBOOKS

# Takes JupyterLab's place, and reports how it was started.
REPORTER = """
import json, pathlib, sys
from jupyter_client.kernelspec import get_kernel_spec
seen = {"arguments": sys.argv[1:], "kernel": get_kernel_spec("python3").argv[0]}
pathlib.Path("seen.json").write_text(json.dumps(seen))
sys.exit(3)
"""


def test_copies_are_made_once_and_edits_survive(tmp_path):
    folder, names = tmp_path / "my notebooks", sorted(p.name for p in NOTEBOOKS.glob("*.ipynb"))
    assert lab.copy_notebooks(folder) == names
    explore = folder / "9_explore.ipynb"
    assert explore.read_bytes() == (NOTEBOOKS / explore.name).read_bytes()
    explore.write_text("edited")
    assert lab.copy_notebooks(folder) == []
    assert explore.read_text() == "edited"
    explore.unlink()
    assert lab.copy_notebooks(folder) == [explore.name]


def test_a_dangling_link_is_not_written_through(tmp_path):
    (tmp_path / "9_explore.ipynb").symlink_to(tmp_path / "elsewhere")
    lab.copy_notebooks(tmp_path)
    assert not (tmp_path / "elsewhere").exists()


def test_a_file_in_the_folders_place_is_an_error(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(OSError, match="file"):
        lab.launch(tmp_path / "file", [])


def test_the_users_option_replaces_ours():
    command = lab.command(Path("here"), ["--LabApp.default_url=/lab"])
    assert [word for word in command if "default_url" in word] == ["--LabApp.default_url=/lab"]


def test_launch_opens_the_explorer_with_this_python(tmp_path, monkeypatch):
    other = tmp_path / "kernels/python3/kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text(json.dumps({"argv": ["another python"], "display_name": "", "language": ""}))
    (tmp_path / "jupyterlab.py").write_text(REPORTER)
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGINT)
    assert lab.launch(None, ["--no-browser"]) == 3
    assert signal.getsignal(signal.SIGINT) is handler
    seen, folder = json.loads(Path("seen.json").read_text()), tmp_path / "fuzzyrepro-notebooks"
    assert seen["kernel"] == sys.executable
    assert (folder / "9_explore.ipynb").is_file()
    opening = f"--ServerApp.root_dir={folder}", "--LabApp.default_url=/lab/tree/9_explore.ipynb"
    assert {*opening, "--no-browser"} <= set(seen["arguments"])
    assert not [word for word in seen["arguments"] if "token" in word.partition("=")[0]]


def test_a_full_disk_leaves_no_half_notebook(tmp_path, full_disk):
    with pytest.raises(OSError, match=r"too large.*ipynb"), full_disk(1000):
        lab.copy_notebooks(tmp_path)
    assert not list(tmp_path.iterdir())
