"""What the viewer sends for a crop of a layer."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from PIL import Image

from fuzzyrepro.explorer.raster import PanelLayer, Rectangle, block_means


def decoded(layer, crop, step=1):
    return np.asarray(Image.open(io.BytesIO(layer.png(crop, step))).convert("RGBA"))


@given(
    arrays(
        st.sampled_from([bool, np.uint8, ">u2", np.int8, np.int64]),
        array_shapes(min_dims=2, max_dims=2, max_side=9),
    ),
    st.sampled_from([1, 2, 3, 4, 300]),
)
def test_block_means_are_the_means_of_the_blocks(plane, step):
    starts = [range(0, side, step) for side in plane.shape]
    expected = [[plane[y : y + step, x : x + step].mean() for x in starts[1]] for y in starts[0]]
    largest = abs(plane.astype(float)).max()
    assert np.allclose(block_means(plane, step), expected, atol=1e-6 * largest)


@pytest.mark.parametrize("step", [255, 256])
@pytest.mark.parametrize("value", [np.True_, np.uint8(255)])
def test_sums_do_not_wrap(step, value):
    assert block_means(np.full((step, step), value), step).tolist() == [[value]]


def test_a_picture_runs_from_low_to_high():
    plane = np.array([[np.nan, -5, 10, 15, 20, 1e308]])
    greys = decoded(PanelLayer(plane, low=10, high=20), Rectangle(0, 1, 0, 6))[0, :, 0]
    assert greys.tolist() == [0, 0, 0, 128, 255, 255]


@pytest.mark.parametrize("step", [3, 4, 12])
def test_a_distant_view_shows_the_means_of_its_crop(step):
    plane = np.random.default_rng(0).integers(0, 256, (60, 72), np.uint8)
    means = plane[12:48, 24:].reshape(36 // step, step, -1, step).mean(axis=(1, 3))
    shown = decoded(PanelLayer(plane, high=255), Rectangle(12, 48, 24, 72), step)[..., 0]
    assert abs(shown - means).max() <= 1


def test_a_thin_line_fades_but_never_vanishes():
    for row in range(10):
        line = np.zeros((10, 10), bool)
        line[row] = True
        pixel = decoded(PanelLayer(line, "fill", "#ff0000"), Rectangle(0, 10, 0, 10), step=10)
        assert pixel.tolist() == [[[255, 0, 0, 26]]]
