"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a serial loop that releases the GIL, and cache it on disk where that is possible.

    Numba's own `parallel=True` aborts under fork or under threads, depending on its threading
    layer, so kernels stay serial and `threads.in_strips` shares the work out.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable
        return numba.njit(**options)(function)
