import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fuzzyrepro.core.counting import _PAIRS_PAY_FROM, count


@given(st.sampled_from([40_000, _PAIRS_PAY_FROM + 8]), st.integers(0, 8), st.integers(0, 40))
def test_bytes_are_counted_whatever_their_alignment_and_number(size, offset, extra):
    pixels = np.random.default_rng(extra).integers(256, size=size + extra, dtype=np.uint8)[offset:]
    np.testing.assert_array_equal(count(pixels), np.bincount(pixels, minlength=256))
