"""Where our copy of Lincoln departs from Table 1.

The file is a typed transcription of the picture, and a few of its pixels look mistyped. We chose
the one to repair with Table 1 in view, so what the repair gives is fitted, and replicates nothing.
"""

import numpy as np
import pandas as pd
from scipy import ndimage

from fuzzyrepro.evidence import printed
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh.method import sweep
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, WINDOWS, marked, minima

SLIP = 63, 39  # the row and the column of the repaired pixel, counted from 0
_NEIGHBOURS = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)


def suspects(image: np.ndarray) -> list[tuple[int, int]]:
    """The pixels that lie 6 or more levels above all their neighbours, or as far below."""
    X = image.astype(float)
    high = ndimage.maximum_filter(X, footprint=_NEIGHBOURS, mode="mirror")
    low = ndimage.minimum_filter(X, footprint=_NEIGHBOURS, mode="mirror")
    return [(y, x) for y, x in np.argwhere(np.maximum(X - high, low - X) >= 6).tolist()]


def repaired(image: np.ndarray, pixel: tuple[int, int] = SLIP) -> np.ndarray:
    """A copy in which one pixel has the mean level of its neighbours."""
    (y, x), copy = pixel, image.copy()
    window = image[max(y - 1, 0) : y + 2, max(x - 1, 0) : x + 2].astype(int)
    copy[y, x] = round((window.sum() - image[y, x]) / (window.size - 1))
    return copy


def comparison(lincoln: Sample) -> pd.DataFrame:
    """Table 1's local minima beside ours, from the file as transcribed and as repaired.

    `margin` is how far IOAC at level 11 lies above IOAC at level 10 as transcribed, in percent.
    """
    cells = printed.table("pal_ghosh", "table_1")
    table = pd.DataFrame({"our_image": lincoln.label, "window": WINDOWS})
    for name in MEASURES:
        table[f"{name}_printed"] = cells[f"Lincoln {name}"].to_numpy()
        table[f"{name}_transcribed"] = _minima(lincoln.image, name)
        table[f"{name}_repaired"] = _minima(repaired(lincoln.image), name)
    results = sweep(lincoln.image.astype(int) + 1, "ioac", WINDOWS, foreground="dark")
    curves = [pd.Series(result.criterion, result.levels) for result in results]
    return table.assign(margin=[100 * (curve[11] / curve[10] - 1) for curve in curves])


def layout(table: pd.DataFrame) -> pd.DataFrame:
    """The `comparison` with grouped headers, and with our cells marked where they differ."""
    columns = {("", "w"): table.window.tolist()}
    for name, heading in MEASURES.items():
        columns[heading, "printed"] = theirs = table[f"{name}_printed"].tolist()
        columns[heading, "transcribed"] = marked(table[f"{name}_transcribed"], theirs)
        columns[heading, "repaired"] = marked(table[f"{name}_repaired"], theirs)
    columns["IOAC", "11 above 10"] = [f"{margin:+.2f}%" for margin in table.margin]
    return pd.DataFrame(columns, dtype=object)


def single_repairs(lincoln: Sample) -> pd.DataFrame:
    """Each suspect pixel repaired alone, and on how many of the six windows Table 1 then agrees.

    `second_minimum` counts the windows at which IOAC's unstarred minima are the printed ones, and
    `thresholds` the starred minima of both measures that are.
    """
    cells, rows = printed.table("pal_ghosh", "table_1"), []
    for pixel in [None, *suspects(lincoln.image)]:
        image = repaired(lincoln.image, pixel) if pixel else lincoln.image
        second = stars = 0
        for name in MEASURES:
            for ours, theirs in zip(_minima(image, name), cells[f"Lincoln {name}"], strict=True):
                unshared = set(ours.split()) ^ set(theirs.split())
                stars += not any("*" in word for word in unshared)
                second += name == "ioac" and all("*" in word for word in unshared)
        change = f"{lincoln.image[pixel] + 1} to {image[pixel] + 1}" if pixel else ""
        rows.append((str(pixel or "none"), change, second, stars))
    return pd.DataFrame(rows, columns=["pixel", "level", "second_minimum", "thresholds"])


def _minima(image: np.ndarray, measure: str) -> list[str]:
    return [minima(result) for result in sweep(image, measure, WINDOWS, foreground="dark")]
