"""Each method's time beside its peer's: `python benchmarks/speed.py [TABLE ...]`.

The tables are peers, classes, reference, sweep and startup; docs/speed.md describes them.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from time import perf_counter

import cv2
import numpy as np
from PIL import Image
from skimage import data, filters

import fuzzyrepro as fr
from fuzzyrepro.core.threads import cores
from fuzzyrepro.papers.dutta import reference as dutta
from fuzzyrepro.papers.pal_ghosh import reference as pal_ghosh
from fuzzyrepro.papers.swathi import reference as swathi
from fuzzyrepro.papers.zhao import reference as zhao

CAMERA = data.camera()
PEERS = {
    "OpenCV Otsu": lambda image: cv2.threshold(image, 0, 255, cv2.THRESH_OTSU),
    "scikit-image Otsu": lambda image: image > filters.threshold_otsu(image),
    "3×3 median": filters.median,
    "`rank.otsu`, 65×65": lambda image: filters.rank.otsu(image, np.ones((65, 65), bool)),
    "`threshold_sauvola`": filters.threshold_sauvola,
}
# Methods, the image's side, and their peer.
RACES = [
    ("otsu kapur kittler pun huang fuzzy_partition ght", 4096, "OpenCV Otsu"),
    ("ioac compactness glsc improved_glsc fuzzy_glsc", 4096, "scikit-image Otsu"),
    ("dutta", 1024, "3×3 median"),
    ("zhao", 1024, "`rank.otsu`, 65×65"),
    ("auto", 1024, "`threshold_sauvola`"),
    ("otsu", 512, "scikit-image Otsu"),
]
REFERENCES = {
    "ioac": partial(pal_ghosh.threshold, measure=pal_ghosh.ioac, w=96),
    "compactness": partial(pal_ghosh.threshold, measure=pal_ghosh.compactness, w=96),
    "dutta": dutta.dutta,
    "zhao_global": lambda image: zhao.global_threshold(image, zhao.radii(image)),
    "fuzzy_glsc": swathi.fuzzy_glsc,
}


def seconds(call: Callable[[], object]) -> float:
    start = perf_counter()
    call()
    return perf_counter() - start


def race(*calls: Callable[[], object]) -> list[float]:
    """Each call's best time. They take turns, so that a busy spell slows them all."""
    for call in calls:
        call()
    rounds, start = [], perf_counter()
    while len(rounds) < 5 or (len(rounds) < 200 and perf_counter() - start < 1):
        rounds.append([seconds(call) for call in calls])
    return np.min(rounds, axis=0).tolist()


def tiled(side: int) -> np.ndarray:
    return np.tile(CAMERA, (side // 512, side // 512))


def ms(time: float) -> str:
    return f"{time * 1e3:.3g}" if time < 0.1 else f"{time * 1e3:,.0f}"


def table(title: str, header: str, rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n\n| {header} |\n|{'---|' * (header.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def peer_rows() -> Iterable[list[str]]:
    for methods, side, peer in RACES:
        image = tiled(side)
        for method in methods.split():
            ours, theirs = race(partial(fr.threshold, image, method), partial(PEERS[peer], image))
            yield [f"`{method}`", f"{side}²", ms(ours), peer, ms(theirs), f"{ours / theirs:.2f}"]


def class_rows() -> Iterable[list[str]]:
    peer = partial(filters.threshold_multiotsu, CAMERA)
    theirs = [min(seconds(partial(peer, count)) for _ in range(2)) for count in (3, 5)]
    yield ["scikit-image's `threshold_multiotsu`", *map(ms, theirs), "not run", "not run", "1"]
    for method in "otsu", "kapur", "kittler", "huang", "dutta":
        ours = race(*(partial(fr.multilevel, CAMERA, method, count) for count in (3, 5, 8, 64)))
        yield [f"`{method}`", *map(ms, ours), f"{theirs[1] / ours[1]:,.0f}"]


def reference_rows() -> Iterable[list[str]]:
    for method, reference in REFERENCES.items():
        (ours,) = race(partial(fr.threshold, CAMERA, method))
        slow = seconds(partial(reference, CAMERA))
        yield [f"`{method}`", ms(ours), ms(slow), f"{slow / ours:,.0f}"]


def sweep_rows() -> Iterable[list[str]]:
    image, windows = tiled(4096), [48, 64, 80, 96, 112, 128]
    for method in "ioac", "compactness":
        call = partial(fr.threshold, image, method)
        swept, apart = race(
            partial(fr.sweep, image, method, windows),
            lambda call=call: [call(window=window) for window in windows],
        )
        yield [f"`{method}`", ms(swept), ms(apart), f"{swept / apart:.2f}"]


def startup_rows() -> Iterable[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(CAMERA).save(path := Path(folder, "camera.png"))
        for method in "otsu", "ioac", "dutta", "zhao", "fuzzy_glsc", "auto":
            # An empty cache of kernels makes the first run the first ever.
            env = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, method))}
            words = [sys.executable, "-m", "fuzzyrepro", "threshold", path, "--method", method]
            run = partial(subprocess.run, words, env=env, check=True, capture_output=True)
            cold, warm = seconds(run), min(seconds(run) for _ in range(3))
            yield [f"`{method}`", f"{cold:.1f}", f"{warm:.2f}"]


TABLES = {
    "peers": (
        "Against peers",
        "Method | Size | Ours, ms | Peer | Peer, ms | Ratio",
        peer_rows,
    ),
    "classes": (
        "Several classes, 512², in ms",
        "Method | 3 classes | 5 classes | 8 classes | 64 classes | Times faster at 5",
        class_rows,
    ),
    "reference": (
        "Against the reference code, 512²",
        "Method | Ours, ms | Reference, ms | Times faster",
        reference_rows,
    ),
    "sweep": (
        "A sweep over six windows, 4096²",
        "Method | `fr.sweep`, ms | Six calls, ms | Ratio",
        sweep_rows,
    ),
    "startup": (
        "`fuzzyrepro threshold` on one 512² file",
        "Method | First ever, s | Later, s",
        startup_rows,
    ),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"unknown table {min(unknown)!r}; the choices are: {', '.join(TABLES)}")
    cv2.setNumThreads(cores())
    print(f"Threads: {cores()}, for us and for OpenCV.")
    for name in sys.argv[1:] or TABLES:
        title, header, rows = TABLES[name]
        table(title, header, rows())
