"""Tallying and binning 32- and 64-bit data, which are too wide for a counter per value."""

import numpy as np

from fuzzyrepro.core.jit import kernel

SLOT_BITS = 18


@kernel
def tally_bits(patterns: np.ndarray, keys: np.ndarray, counts: np.ndarray, room: int) -> int:
    """Count bit patterns in a hash table; return the room left, or −1 once it has run out."""
    for pattern in patterns:
        slot = np.uint64(pattern) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - SLOT_BITS)
        while counts[slot] and keys[slot] != pattern:
            slot = (slot + np.uint64(1)) & np.uint64(2**SLOT_BITS - 1)
        if not counts[slot]:
            keys[slot] = pattern
            room -= 1
            if room < 0:
                break
        counts[slot] += 1
    return room


@kernel
def locate(values: np.ndarray, tops: np.ndarray, start: float, step: float) -> np.ndarray:
    """The first of `tops` that each value does not exceed, or the last.

    The tops are nearly even, so `start` and `step` give a guess that mostly spares the bisection.
    """
    places, last = np.empty(values.size, np.uint16), tops.size - 1
    for i in range(values.size):
        guess = (values[i] - start) / step + 0.999
        place = int(min(guess, last)) if guess > 0 else 0
        low, high = 0, last
        if place == last or values[i] <= tops[place]:
            high = place
        if place == 0 or values[i] > tops[place - 1]:
            low = place
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if values[i] <= tops[middle] else (middle + 1, high)
        places[i] = low
    return places
