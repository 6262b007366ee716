"""Many methods on many images, as one table."""

from __future__ import annotations

import warnings
from concurrent.futures import Executor
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyrepro.batch.jobs import jobs
from fuzzyrepro.batch.methods import labelled_methods
from fuzzyrepro.batch.rows import Plan
from fuzzyrepro.batch.runner import run_batch
from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.core.scores import SCORES


def compare(
    images: Any,
    methods: Any = None,
    truths: Any = None,
    *,
    foreground: str = "bright",
    truth_foreground: str | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Run each method on each image, reading only a few images at a time.

    Parameters
    ----------
    images
        A folder, a path or an array; a list or lazy iterable of them; or a mapping from names to
        paths or arrays. The planes of a 3-D array are its pages.
    methods
        A name in `METHODS`, a function, or a pair of either with its parameters; a list of these;
        or a mapping from labels to them. By default, all of `METHODS`. A function gets the image,
        and `foreground` if it accepts that. It returns a `Result`, a boolean array, a threshold
        or a threshold surface.
    truths
        A list in the images' order, a mapping with their names, a folder (x.png pairs with x.* or
        x_gt.*), or one truth for all. An array is True or non-zero on the object. A black and
        white file looks like its image: dark objects are black in it.
    foreground
        Whether the objects are "bright" or "dark".
    truth_foreground
        States the truths' polarity instead: "dark" if their object is black or 0, else "bright".
    executor
        Any `concurrent.futures` executor, such as Dask's `client.get_executor()`. By default,
        threads on all cores.

    Returns
    -------
    pandas.DataFrame
        A row per image, page and method, in the order given. The columns are image, page, method,
        threshold (missing for a local method), foreground_share (0 to 1), those of `score` if
        there are truths, and error (missing unless the row failed).

    Examples
    --------
    >>> images = {"steps": [[10, 20, 200, 210]]}
    >>> table = compare(images, ["otsu", "kapur"], truths=[[[0, 0, 1, 1]]])
    >>> table[["image", "method", "threshold", "f_measure"]]
       image method  threshold  f_measure
    0  steps   otsu       20.0      100.0
    1  steps  kapur       20.0      100.0
    """
    check_polarity("foreground", foreground)
    if truth_foreground is not None:
        check_polarity("truth_foreground", truth_foreground)
    plan = Plan(labelled_methods(methods), foreground, truth_foreground, Path.cwd())
    numbers = ["threshold", "foreground_share", *(SCORES if truths is not None else ())]
    columns = ["image", "page", "method", *numbers, "error"]
    records, inverted = [], []
    with closing(run_batch(jobs(images, truths), plan, executor)) as batch:
        for rows in batch:
            records += [tuple(map(row.get, columns)) for row in rows]
            inverted += [row["image"] for row in rows if row.get("inverted")]
    if inverted:
        warnings.warn(
            f"image {inverted[0]!r} scores near 0, as if its truth were inverted: check "
            "foreground=, or state the truths' polarity with truth_foreground='dark' or 'bright'",
            stacklevel=2,
        )
    types = {"page": int, "error": "str"} | dict.fromkeys(numbers, float)
    return pd.DataFrame(records, columns=columns).astype(types)
