"""Time and peak memory on large images: `python benchmarks/memory.py [MEGAPIXELS ...]`."""

import sys
import tracemalloc
from time import perf_counter

import numpy as np
from skimage import data

import fuzzyrepro as fr

TYPES = "uint8", "uint16", "float32", "float64"


def picture(megapixels: float, dtype: str) -> np.ndarray:
    """`camera`, tiled. In the wider types, noise fills the gaps between its levels."""
    tile = data.camera()
    if dtype != "uint8":
        fine = (tile + np.random.default_rng(0).random(tile.shape)) / 256
        tile = (fine * 65536 if dtype == "uint16" else fine).astype(dtype)
    side = round(1000 * megapixels**0.5)
    return np.tile(tile, (side // 512 + 1,) * 2)[:side, :side].copy()


def measure(method: str, image: np.ndarray, **parameters: float) -> tuple[float, float]:
    """Nanoseconds and peak bytes beyond the input, both per pixel and with the result included."""
    fr.threshold(image[:600, :600].copy(), method)  # loads the kernels
    tracemalloc.start()
    start = perf_counter()
    fr.threshold(image, method, **parameters)
    elapsed = perf_counter() - start
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return elapsed * 1e9 / image.size, peak / image.size


LIMITS = [
    ("ioac", "window", 1e300),
    ("otsu", "bins", 65536),
    ("huang", "bins", 1024),
    ("dutta", "size", 101),
    ("improved_glsc", "size", 101),
    ("zhao", "block", 2),
    ("zhao", "block", 1024),
]


def cell(method: str, image: np.ndarray) -> str:
    time, memory = measure(method, image)
    return f"{memory:.1f} B, {time:.{3 if time >= 100 else 2}g} ns"


if __name__ == "__main__":
    sizes = [float(word) for word in sys.argv[1:]] or [10, 100]
    columns = [(size, "uint8") for size in sizes] + [(sizes[0], dtype) for dtype in TYPES[1:]]
    images = [picture(*column) for column in columns]
    print("### Peak bytes and time per pixel\n")
    print(f"| Method | {' | '.join(f'{dtype}, {size:g} MP' for size, dtype in columns)} |")
    print(f"|{'---|' * (len(columns) + 1)}")
    for method in (name for name, entry in fr.METHODS.items() if "scikit" not in entry.source):
        print(f"| `{method}` | {' | '.join(cell(method, image) for image in images)} |", flush=True)

    print("\n### Parameters at their limits, uint16, 0.25 MP\n")
    print("| Method | Parameter | Seconds | Peak MB |\n|---|---|---|---|")
    image = picture(0.25, "uint16")
    for method, name, value in LIMITS:
        time, memory = np.multiply(measure(method, image, **{name: value}), image.size)
        print(f"| `{method}` | `{name}={value:g}` | {time / 1e9:.2g} | {memory / 1e6:.0f} |")
