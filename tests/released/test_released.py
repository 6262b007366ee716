"""The notebooks of each release still run, since `fuzzyrepro lab` left copies with users.

Each .txt file holds a notebook's code cells, unchanged. They run on substitutes and with smaller
parameters, as papermill would inject them: they must run, but need not print the same numbers.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from check_headers import faults

HERE = Path(__file__).parent
SMALLER = {
    "2_dutta": "impulse_shares = [0.1]; gaussian_sigmas = [10]; seeds = [0]",
    "3_zhao": "images = {'Baby': 'skimage/page'}",
    "4_swathi": "images = {'Coins': 'coins'}",
    "5_benchmark": "sets = ['nih3t3']; methods = ['huang']",
    "6_sensitivity": "papers = ['pal_ghosh']",
    "7_beyond": "sets = ['nih3t3']; criteria = ['otsu']",
    "8_your_images": "methods = ['otsu', 'ioac']",
    "10_multilevel": "methods = ['otsu']",
}
# One process runs them all, each with fresh variables, so that the claims are judged only once.
RUNNER = """
import gc, runpy, sys, traceback
gc.set_threshold(50_000)
for name in sys.argv[1:]:
    try:
        runpy.run_path(name)
    except Exception:
        print(f"FAILED {name}", traceback.format_exc(), file=sys.stderr)
"""


def run(command, folder):
    offline = {"FUZZYREPRO_OFFLINE": "1", "FUZZYREPRO_DATA": str(folder / "none")}
    return subprocess.run(
        [sys.executable, *command],
        cwd=folder,
        env=os.environ | offline | {"MPLBACKEND": "agg", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def test_the_released_notebooks_run_without_a_warning(tmp_path):
    paths = sorted(HERE.glob("*/*.txt"))
    assert [path.parent.name for path in paths] == ["0_1"] * 10 + ["0_2"] * 11
    names = [f"{path.parent.name}_{path.stem}.py" for path in paths]
    for path, name in zip(paths, names, strict=True):
        cells = path.read_text("utf-8").split("# %%")[1:]
        smaller = f"{SMALLER.get(path.stem, '')}\n"
        program = "".join(f"#{c}" + (smaller if c.startswith(" parameters") else "") for c in cells)
        (tmp_path / name).write_text(program, "utf-8")
    done = run(["-c", RUNNER, *names], tmp_path)
    assert done.returncode == 0 and "FAILED" not in done.stderr, done.stderr
    # A batch may earn the hint on polarity, but no alias may warn.
    assert all("set foreground" in line for line in done.stderr.splitlines() if "Warning" in line)


def test_a_report_of_release_0_2_stays_whole_beside_new_results(tmp_path):
    shutil.copy(HERE / "0_2/run.json", tmp_path)
    done = run(["-m", "fuzzyrepro", "reproduce", "explore", "--out", "."], tmp_path)
    assert done.returncode == 0, done.stderr
    old, new = (json.loads((each / "run.json").read_text()) for each in (HERE / "0_2", tmp_path))
    for name, entry in old["notebooks"].items():
        assert entry.items() <= new["notebooks"][name].items()
    assert (tmp_path / "claims.csv").read_text("utf-8").count("\nZ8,zhao,") == 1


def test_a_lost_file_and_a_lost_column_are_noticed(tmp_path):
    (tmp_path / "claims.csv").write_text("id,paper\n")
    found = list(faults(tmp_path))
    assert found[0].startswith("claims.csv has lost place, claim")
    assert "printed_numbers.csv is gone" in found
