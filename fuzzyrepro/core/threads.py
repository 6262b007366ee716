"""Sharing a kernel's work between threads."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")

# Waking a thread takes about as long as this many simple per-pixel steps.
_STEPS_WORTH_A_THREAD = 400_000
_this_thread = threading.local()


def cores() -> int:
    """The number of threads to use: FUZZYREPRO_THREADS, or the cores open to this process."""
    if setting := os.environ.get("FUZZYREPRO_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise ValueError(f"FUZZYREPRO_THREADS must be a whole number from 1, not {setting!r}")
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def single_threaded() -> Iterator[None]:
    """Keep kernels on the calling thread, as a batch that already uses every core must."""
    before = getattr(_this_thread, "alone", False)
    _this_thread.alone = True
    try:
        yield
    finally:
        _this_thread.alone = before


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(1, cores() - 1), thread_name_prefix="fuzzyrepro")


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pool but none of its threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_strips(work: Callable[[int, int], T], length: int, steps: int) -> list[T]:
    """Call `work(start, stop)` on strips that cover `range(length)`; `steps` is the whole cost."""
    strips = min(length, steps // _STEPS_WORTH_A_THREAD)
    if strips < 2 or getattr(_this_thread, "alone", False):
        return [work(0, length)]
    strips = min(strips, cores())
    first, *rest = pairwise(length * strip // strips for strip in range(strips + 1))
    try:
        futures = [_pool().submit(work, *strip) for strip in rest]
    except RuntimeError:  # the interpreter is exiting, or no thread can be started
        return [work(0, length)]
    results = [work(*first)]
    for strip, future in zip(rest, futures, strict=True):
        # On a busy machine, doing a strip that has not begun beats waiting for a thread.
        results.append(work(*strip) if future.cancel() else future.result())
    return results


def started(work: Callable[[], T], steps: int) -> Callable[[], T]:
    """Begin `work` on another thread if that pays, and return a function that gives its value."""
    if steps < _STEPS_WORTH_A_THREAD or cores() < 2 or getattr(_this_thread, "alone", False):
        return work
    try:
        future = _pool().submit(work)
    except RuntimeError:  # the interpreter is exiting, or no thread can be started
        return work
    return lambda: work() if future.cancel() else future.result()
