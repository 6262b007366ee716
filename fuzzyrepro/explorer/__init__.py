"""The explorer: an ipywidgets app that shows why a method chose its threshold.

`sources`, `state`, `program` and `saving` hold the logic. `raster`, `chart` and `insides` draw,
to PNG and SVG. Only `controls`, `sidebar`, `stage`, `tabs` and `app` know of widgets.
"""

from __future__ import annotations

from typing import Any

from fuzzyrepro.explorer import sources
from fuzzyrepro.explorer.app import Explorer
from fuzzyrepro.explorer.state import State

__all__ = ["explore"]


def explore(image: Any = None, truth: Any = None) -> Explorer:
    """An app for trying the methods on an image. A notebook shows it as a cell's value.

    Parameters
    ----------
    image
        A 2-D grey array, a file's path, or one of `datasets.names()`. A sample by default.
    truth
        An array that is non-zero on the objects, or a file's path. A named image brings its own.

    Returns
    -------
    Explorer
        Its `result` is the `Result` on show, `code` is a program that repeats it, and
        `save(stem)` writes the binary, the figure and that program.

    Examples
    --------
    >>> app = explore("skimage/coins")
    >>> app.result.method, app.result.binary.shape
    ('ioac', (303, 384))
    """
    state = State.of(sources.given("synthetic/multimodal" if image is None else image))
    return Explorer(state if truth is None else state.with_truth(sources.given_truth(truth)))
