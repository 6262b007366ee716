"""Noticing that an array was changed, at a fraction of the cost of copying it."""

import numpy as np

from fuzzyrepro.core.jit import kernel
from fuzzyrepro.core.threads import in_strips

_PARTS, _LANES = 8, 64  # parts can go to separate threads, and lanes are summed side by side


@kernel
def _fletcher(words: np.ndarray, sums: np.ndarray) -> None:
    """Each lane's sum, and the sum of its running values, which depends on the words' order."""
    for part in range(len(words)):
        first, second = sums[part, 0], sums[part, 1]
        for row in range(words.shape[1]):
            for lane in range(_LANES):
                word = words[part, row, lane]
                first[lane] += word ^ (word >> np.uint64(31))  # or top bits could overflow away
                second[lane] += first[lane]


def checksum(array: np.ndarray) -> tuple[object, ...]:
    data = array.ravel("K").view(np.uint8)
    rows = data.size // (8 * _PARTS * _LANES)
    whole = rows * 8 * _PARTS * _LANES
    words = data[:whole].view(np.uint64).reshape(_PARTS, rows, _LANES)
    words.flags.writeable = False  # so that the loop is compiled once, for read-only input
    sums = np.zeros((_PARTS, 2, _LANES), np.uint64)
    in_strips(
        lambda start, stop: _fletcher(words[start:stop], sums[start:stop]), _PARTS, words.size
    )
    return array.shape, sums.tobytes(), data[whole:].tobytes()
