"""The explorer: an ipywidgets app that shows why a method chose its threshold.

`sources`, `state`, `outcome`, `sweep`, `program` and `saving` hold the logic. `panels` and
`insides` say what the viewer shows, and `raster` and `chart` draw it, to PNG and SVG. `viewer`,
`uploader` and `sweep_tab` each have a half in JavaScript. `sidebar`, `tabs` and `histogram` are the
app's three areas, built from `controls`, and `app` joins them.
"""

from __future__ import annotations

from typing import Any

from fuzzyrepro.explorer import sources
from fuzzyrepro.explorer.app import Explorer
from fuzzyrepro.explorer.state import State

__all__ = ["explore"]


def explore(image: Any = None, truth: Any = None) -> Explorer:
    """Open an app for trying the methods on an image. A notebook shows it as a cell's value.

    Parameters
    ----------
    image : array, str or path, optional
        A 2-D grey array, a stack of them, a file's path, or one of `datasets.names()`. By default,
        a synthetic scene.
    truth : array, str or path, optional
        An array that is non-zero on the objects, or a file's path. A named image brings its own.

    Returns
    -------
    Explorer
        Its `result` is the `Result` on show, and `code` is a program that repeats it. `save(stem)`
        writes the binary, the figure and that program, `save_sheet(stem)` every method's result,
        and `save_stack(stem)` the binaries of a whole stack.

    Examples
    --------
    >>> app = explore("skimage/coins")
    >>> app.result.method, app.result.binary.shape
    ('ioac', (303, 384))
    """
    state = State.of(sources.given("synthetic/multimodal" if image is None else image))
    return Explorer(state if truth is None else state.with_truth(sources.given_truth(truth)))
