"""Many methods on many images, as one table."""

from __future__ import annotations

import warnings
from collections import defaultdict
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

import pandas as pd

from fuzzyrepro.batch.hints import Hints
from fuzzyrepro.batch.jobs import jobs
from fuzzyrepro.batch.methods import labelled_methods
from fuzzyrepro.batch.rows import Plan
from fuzzyrepro.batch.runner import run_batch
from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.core.scores import SCORES
from fuzzyrepro.images.read import checked_channel
from fuzzyrepro.images.truth import TruthRule


def compare(
    images: Any,
    methods: Any = None,
    truths: Any = None,
    *,
    foreground: str = "bright",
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
    images : path, array_like, list or dict
        A folder, a file, a pattern such as ``"scans/*.png"``, or an array; a list or lazy iterable
        of them; or a mapping from names to files or arrays. A 3-D array's planes are its pages.
    methods : str, callable, tuple, list or dict, optional
        A name in `METHODS`, a function, or a pair of either with its parameters; a list of these;
        or a mapping from labels to them. By default, all of `METHODS`. A function gets the image,
        and `foreground` if it accepts that. It returns a `Result`, a boolean array, a threshold
        or a threshold surface.
    truths : path, array_like, list or dict, optional
        A folder, in which x.png pairs with x, x_gt, x_mask, mask_x and the like; a list in the
        images' order; a mapping with their names; or one truth for all. A file is read as by
        `read_truth`, and an array is True or non-zero on the objects.
    foreground : {"bright", "dark", "auto"}
        The objects in the images. With "auto", the side is told from each image.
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
        threshold (missing for a local method), foreground_share (0 to 1), foreground (the side
        that was chosen, only with "auto"), those of `score` if there are truths, and error
        (missing unless the row failed).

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
    check_polarity("foreground", foreground, auto=True)
    rule = TruthRule(truth_foreground, truth_threshold, truth_void)
    plan = Plan(labelled_methods(methods), foreground, rule, checked_channel(channel))
    scores = SCORES if truths is not None else ()
    side = ["foreground"] if foreground == "auto" else []
    columns = ["image", "page", "method", "threshold", "foreground_share", *side, *scores, "error"]
    records, hints = [], Hints(foreground)
    doubts: list[str] = []
    noted: dict[str, list[Any]] = defaultdict(list)  # a note -> the images that earned it
    work = jobs(images, truths, truth_pattern, doubts.append)
    with closing(run_batch(work, plan, executor)) as batch:
        for rows in batch:
            records += [tuple(map(row.get, columns)) for row in rows]
            hints.watch(rows)
            for note in dict.fromkeys(note for row in rows for note in row.get("file_notes", ())):
                noted[note].append(rows[0]["image"])
    for note, (first, *others) in noted.items():
        doubts.append(f"{first}{f' and {len(others)} more' if others else ''}: {note}")
    if doubts := [*filter(None, [hints.hint()]), *doubts]:
        warnings.warn("\n".join(doubts), stacklevel=2)
    types = {"page": int} | dict.fromkeys(["threshold", "foreground_share", *scores], float)
    table = pd.DataFrame(records, columns=columns).astype(types)
    # pandas 2 would turn a missing error into the text "None".
    table["error"] = table["error"].astype("str").where(table["error"].notna())
    return table
