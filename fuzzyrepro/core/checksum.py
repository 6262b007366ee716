"""Noticing that an array was changed, at a fraction of the cost of copying it."""

import numpy as np

from fuzzyrepro.core.jit import kernel


@kernel
def _fletcher(words: np.ndarray) -> tuple[np.uint64, np.uint64]:
    """The sum of the words, and the sum of its running values, which depends on their order."""
    first = second = np.uint64(0)
    for word in words:
        first += word ^ (word >> np.uint64(31))  # or a change in the top bits could overflow away
        second += first
    return first, second


def checksum(array: np.ndarray) -> tuple[object, ...]:
    data = array.ravel("K").view(np.uint8)
    whole = data.size // 8 * 8
    words = data[:whole].view(np.uint64)
    words.flags.writeable = False  # so that the loop is compiled once, for read-only input
    return array.shape, *_fletcher(words), data[whole:].tobytes()
