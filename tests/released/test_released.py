"""The notebooks of release 0.1 still run, since `fuzzyrepro lab` left copies with users.

Each .txt file holds a notebook's code cells, unchanged. They run on substitutes and with smaller
parameters, as papermill would inject them: they must run, but need not print the same numbers.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SMALLER = {
    "2_dutta": "impulse_shares = [0.1]; gaussian_sigmas = [10]; seeds = [0]",
    "3_zhao": "images = {'Baby': 'skimage/page'}",
    "4_swathi": "images = {'Coins': 'coins'}",
    "5_benchmark": "sets = ['nih3t3']; methods = ['huang']",
    "6_sensitivity": "papers = ['pal_ghosh']",
    "7_beyond": "sets = ['nih3t3']; criteria = ['otsu']",
    "8_your_images": "methods = ['otsu', 'ioac']",
}
NOTEBOOKS = sorted(Path(__file__).parent.glob("*.txt"))


def test_all_ten_are_kept():
    assert [path.name[0] for path in NOTEBOOKS] == list("0123456789")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_released_notebook_runs_without_a_warning(path, tmp_path):
    cells = path.read_text("utf-8").split("# %%")[1:]
    program = "".join(
        f"#{cell}" + (f"{SMALLER.get(path.stem, '')}\n" if cell.startswith(" parameters") else "")
        for cell in cells
    )
    (tmp_path / "notebook.py").write_text(program, "utf-8")
    offline = {"FUZZYREPRO_OFFLINE": "1", "FUZZYREPRO_DATA": str(tmp_path), "PYTHONUTF8": "1"}
    run = subprocess.run(
        [sys.executable, "notebook.py"],
        cwd=tmp_path,
        env=os.environ | offline | {"MPLBACKEND": "agg"},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stderr
    # A batch may earn the hint on polarity, but no alias may warn.
    assert all("set foreground" in line for line in run.stderr.splitlines() if "Warning" in line)
