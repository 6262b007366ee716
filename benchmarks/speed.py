"""Each method's time beside its peer's: `python benchmarks/speed.py [TABLE ...]`.

The tables are peers, literal, sweep and startup; docs/speed.md describes them.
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

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from twins import baselines, dutta, pal_ghosh, pixels_of, swathi, zhao

CAMERA = data.camera()
PEERS = {
    "OpenCV Otsu": lambda image: cv2.threshold(image, 0, 255, cv2.THRESH_OTSU),
    "scikit-image Otsu": lambda image: image > filters.threshold_otsu(image),
    "3×3 median": filters.median,
    "`rank.otsu`, 65×65": lambda image: filters.rank.otsu(image, np.ones((65, 65), bool)),
    "`threshold_sauvola`": filters.threshold_sauvola,
}
# Methods, the image's side, the peer, and the most that our time may be as a multiple of its.
TARGETS = [
    ("otsu kapur kittler pun huang fuzzy_partition ght", 4096, "OpenCV Otsu", 0.75),
    ("ioac compactness", 4096, "scikit-image Otsu", 1),
    ("glsc improved_glsc fuzzy_glsc", 4096, "scikit-image Otsu", 1.5),
    ("dutta", 1024, "3×3 median", 0.2),
    ("zhao", 1024, "`rank.otsu`, 65×65", 0.25),
    ("auto", 1024, "`threshold_sauvola`", 3),
    ("otsu", 512, "scikit-image Otsu", 1),
]
LITERAL = {
    "ioac": lambda image: pal_ghosh.curve(image, pal_ghosh.ioac, 96),
    "compactness": lambda image: pal_ghosh.curve(image, pal_ghosh.compactness, 96),
    "dutta": lambda image: dutta.huang(pixels_of(dutta.gaussian_fuzzy_filter(image))),
    "huang": lambda image: dutta.huang(pixels_of(image)),
    "zhao_global": zhao.global_threshold,
    "fuzzy_partition": lambda image: zhao.threshold(pixels_of(image)),
    **{
        name: partial(swathi.searched, method=name)
        for name in ("fuzzy_glsc", "improved_glsc", "glsc")
    },
    **{
        name: lambda image, name=name: getattr(baselines, name)(pixels_of(image))
        for name in ("pun", "otsu", "kapur", "kittler", "ght")
    },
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
    for methods, side, peer, target in TARGETS:
        image = tiled(side)
        for method in methods.split():
            calls = partial(fr.threshold, image, method), partial(PEERS[peer], image), image.max
            ours, theirs, read = race(*calls)
            ratio = (
                f"{ours / theirs:.2f}",
                f"{target:g}",
                "yes" if ours <= target * theirs else "NO",
            )
            yield [
                f"`{method}`",
                f"{side}²",
                ms(ours),
                peer,
                ms(theirs),
                *ratio,
                f"{ours / read:,.0f}",
            ]


def literal_zhao(image: np.ndarray) -> float:
    """The literal method would take hours, so this scales up the time of three pixels."""
    radius = zhao.heterogeneous(image)
    pixels = np.argwhere(radius)
    sample = np.random.default_rng(0).choice(pixels, 3)
    times = [seconds(partial(zhao.local_threshold, image, radius, i, j)) for i, j in sample]
    return float(np.mean(times)) * len(pixels)


def literal_rows() -> Iterable[list[str]]:
    image = CAMERA[::8, ::8].copy()
    for method in [*LITERAL, "zhao"]:
        (ours,) = race(partial(fr.threshold, image, method))
        slow = literal_zhao(image) if method == "zhao" else seconds(partial(LITERAL[method], image))
        name = f"`{method}`" + " (literal time scaled from 3 pixels)" * (method == "zhao")
        yield [name, ms(ours), ms(slow), f"{slow / ours:,.0f}"]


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
            met = "yes" if cold < 10 and warm < 1.5 else "NO"
            yield [f"`{method}`", f"{cold:.1f}", f"{warm:.2f}", met]


TABLES = {
    "peers": (
        "Against peers",
        "Method | Size | Ours, ms | Peer | Peer, ms | Ratio | Target | Met | Reads of the image",
        peer_rows,
    ),
    "literal": (
        "Against the literal algorithms, 64²",
        "Method | Ours, ms | Literal, ms | Times faster",
        literal_rows,
    ),
    "sweep": (
        "A sweep over six windows, 4096²",
        "Method | `fr.sweep`, ms | Six calls, ms | Ratio",
        sweep_rows,
    ),
    "startup": (
        "`fuzzyrepro threshold` on one 512² file",
        "Method | First ever, s (target 10) | Cached, s (target 1.5) | Met",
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
