"""Many methods on many images, as one table."""

from __future__ import annotations

import warnings
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from fuzzyrepro.batch.rows import Plan
from fuzzyrepro.batch.table import tabulated
from fuzzyrepro.core.scores import SCORES
from fuzzyrepro.images.jobs import jobs
from fuzzyrepro.images.pages import Intake
from fuzzyrepro.images.truth import TruthRule
from fuzzyrepro.registry import as_methods


def compare(
    images: Any,
    methods: Any = None,
    truths: Any = None,
    *,
    foreground: str | None = None,
    channel: str | int | None = None,
    truth_foreground: str | None = None,
    truth_threshold: float | None = None,
    truth_void: float | None = None,
    truth_pattern: str | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Run each method on each image, reading only a few images at a time.

    Parameters
    ----------
    images : path, array_like, Sample, list or dict
        A folder, a file, a pattern such as ``"scans/*.png"``, an array, or a sample, which brings
        its own truth and side; a list or lazy iterable of them; or a mapping from names to them. A
        3-D array's planes are its pages.
    methods : str, callable, tuple, list or dict, optional
        A name in `METHODS`, a function as `register` describes it, "mine.py:my_method", or a pair
        of one of these and its parameters; a list of such methods; or a mapping from labels to
        them. By default, all of `METHODS`.
    truths : path, array_like, list or dict, optional
        A folder, in which x.png pairs with x, x_gt, x_mask, mask_x and the like; a list in the
        images' order; a mapping with their names; or one truth for all. A file is read as by
        `read_truth`, and an array is True or non-zero on the objects.
    foreground : {"bright", "dark", "auto"}, optional
        The objects in the images. With "auto", the side is told from each image, and once for each
        channel of a stack. By default a sample has its own, and other images have bright objects.
    channel : {"red", "green", "blue"}, int or str, optional
        The channel to threshold, as in `read_image`.
    truth_foreground : {"bright", "dark"}, optional
        States that the truths' objects are white, or black. Without it, a file in black and white
        is taken to look like its image.
    truth_threshold : float, optional
        States that the truths' objects are the levels above this one.
    truth_void : float, optional
        A label of the truths, such as 255, for pixels that count for nothing.
    truth_pattern : str, optional
        How the truths are named: ``"*_outline"`` if the truth of x.png is x_outline.png.
    executor : concurrent.futures.Executor, optional
        Where to run, such as on Dask's `client.get_executor()`. By default, threads on all cores.

    Returns
    -------
    pandas.DataFrame
        A row per image, page and method, in the order given. The columns are image, page, method,
        threshold (missing for a local method), foreground_share (of the valid pixels, from 0 to
        1), foreground (the side that was chosen, only with "auto"), those of `score` if there are
        truths, error (missing unless the row failed), and the result's notes (missing if none).

    Warns
    -----
    UserWarning
        Once, with a line for each kind of doubt: files that were passed over or could be read in
        more than one way, and a polarity that looks wrongly set.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> images = {"steps": [[10, 20, 200, 210]]}
    >>> table = fr.compare(images, ["otsu", "kapur"], truths=[[[0, 0, 1, 1]]])
    >>> table[["image", "method", "threshold", "f_measure"]]
       image method  threshold  f_measure
    0  steps   otsu       20.0      100.0
    1  steps  kapur       20.0      100.0
    """
    rule = TruthRule(truth_foreground, truth_threshold, truth_void)
    plan = Plan(as_methods(methods), Intake(foreground, channel, rule))
    passed_over: list[str] = []
    work = jobs(images, truths, truth_pattern, passed_over.append)
    table, doubts = tabulated(work, plan, executor)
    if doubts := doubts + passed_over:
        warnings.warn("\n".join(doubts), stacklevel=2)
    side = ["foreground"] if foreground == "auto" else []
    scores = SCORES if truths is not None or table.eta.notna().any() else ()
    found = ["threshold", "foreground_share", *side, *scores]
    return table[["image", "page", "method", *found, "error", "notes"]].copy()
