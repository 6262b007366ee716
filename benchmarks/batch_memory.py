"""Peak memory and time of a batch at 100 and 1,000 files: `python benchmarks/batch_memory.py`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

COMPARE = """
import fuzzyrepro as fr
assert fr.compare("images", ["otsu", "ioac"], "truth").error.isna().all()
"""
THRESHOLD = "-m fuzzyrepro threshold images --method otsu --method ioac --truth truth --out out"
RUNS = {"`fr.compare`": ["-c", COMPARE], "`fuzzyrepro threshold --out`": THRESHOLD.split()}


def fill(folder: Path, count: int) -> None:
    """Lay out `count` names for one 1024 × 1024 picture, and as many for its truth."""
    image = np.tile(data.camera(), (2, 2))
    for name, picture in {"images": image, "truth": image > 120}.items():
        (folder / name).mkdir()
        Image.fromarray(picture).save(folder / name / "0.png")
        for number in range(1, count):
            (folder / name / f"{number}.png").hardlink_to(folder / name / "0.png")


def measure(words: list[str], folder: Path) -> tuple[float, float]:
    """The seconds and peak resident megabytes of a fresh Python process."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, *words], cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"this failed: python {' '.join(words)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss * unit / 1e6


def main() -> None:
    print("| Run | Files | Seconds | Peak memory, MB |\n|---|---|---|---|")
    for name, words in RUNS.items():
        for count in (1, 100, 1000):
            with tempfile.TemporaryDirectory() as folder:
                fill(Path(folder), count)
                seconds, megabytes = measure(words, Path(folder))
            if count > 1:  # the single file only compiles the kernels
                print(f"| {name} | {count:,} | {seconds:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    main()
