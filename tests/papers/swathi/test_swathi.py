from collections import Counter

import numpy as np
import pytest
import twins
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from skimage import data
from twins import swathi as twin

import fuzzyrepro as fr
from fuzzyrepro.core.levels import prepare
from fuzzyrepro.fuzzy.membership import pi_function
from fuzzyrepro.papers.swathi.method import glsc_histogram, probabilities, weights

NAMES = ["glsc", "improved_glsc", "fuzzy_glsc"]


def cells(method, image, mask=None, size=3, zeta=4, wide_border=False):
    levels = prepare(image, "bright", mask, spatial=True)
    parameters = {"size": size, "zeta": zeta, "wide_border": wide_border}
    histogram = glsc_histogram(method, levels, parameters)
    values = levels.grid.values.tolist()
    return Counter({(values[k], m + 1): histogram[k, m] for k, m in np.argwhere(histogram)})


def test_histogram_by_hand():
    """Two pixels count, 10 and 14. The image's mean is 20, and their windows' are 12 and 24."""
    image = np.array([[8, 6, 15, 44], [8, 10, 14, 44], [8, 19, 20, 44]])
    assert cells("glsc", image) == {(10, 6): 1, (14, 3): 1}
    assert cells("glsc", image, zeta=3.9) == {(10, 4): 1, (14, 2): 1}
    assert cells("fuzzy_glsc", image) == {(10, 7): 1, (14, 3): 1}  # ζ is 8, then 4


def test_weights_and_pi_by_hand():
    np.testing.assert_allclose(weights(9)[[0, 8]], [2.163953, 1.000247], rtol=1e-6)
    assert pi_function([0, 2, 3, 4, 5, 6, 7], 2, 6).tolist() == [0, 0, 0.5, 1, 0.5, 0, 0]


def test_redistribution_by_hand():
    histogram = np.array([[4, 0], [1, 1]])
    np.testing.assert_allclose(probabilities(histogram, 10, True), [[0.5, 0.1], [0.2, 0.2]])
    np.testing.assert_allclose(probabilities(histogram, 10, False), histogram / 6)


def check(method, image, mask, redistribute=False, region=True, zeta=4, **shape):
    histogram = twin.glsc_histogram(image, method, zeta=zeta, mask=mask, **shape)
    assert cells(method, image, mask, zeta=zeta, **shape) == histogram
    own = {"glsc": {"zeta": zeta}, "fuzzy_glsc": {"region": region}}.get(method, {})
    options = {"mask": mask, "redistribute": redistribute, **shape, **own}
    if not histogram:
        if len(set(twins.pixels_of(image, mask))) > 2:
            with pytest.raises(ValueError, match="neighbourhood"):
                fr.threshold(image, method, **options)
        return
    result, curve = fr.threshold(image, method, **options), twin.searched(image, method, **options)
    assert_same_curve(result, curve)
    if curve:
        assert result.threshold == twins.highest(curve)
    else:
        assert "Otsu" in result.notes[0]


@pytest.mark.parametrize("method", NAMES)
@given(
    picture=masked_pictures(least=5, most=14, holes=(0, 0.02)),
    size=st.sampled_from([1, 3, 3, 5]),
    zeta=st.sampled_from([0, 1, 2.5, 4, 1000]),
    wide=st.booleans(),
    redistribute=st.booleans(),
    region=st.booleans(),
)
def test_equals_twin(method, picture, size, zeta, wide, redistribute, region):
    check(method, *picture, redistribute, region, zeta, size=size, wide_border=wide)


@pytest.mark.parametrize("method", NAMES)
@on_crops
def test_equals_twin_on_crops(method, image, mask):
    check(method, image, mask)


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(("size", "shape"), [(3, (5, 1500)), (7, (12, 90)), (17, (20, 60))])
def test_histogram_equals_twin_at_full_contrast(method, size, shape):
    """At N = 17, m no longer fits a byte, nor a window's sum two."""
    rng = np.random.default_rng(size)
    image = rng.choice([0, 1, 128, 254, 255], shape, p=[0.02, 0.02, 0.02, 0.04, 0.9])
    image[:, ::31] = rng.integers(0, 256, image[:, ::31].shape)
    assert cells(method, image, size=size) == twin.glsc_histogram(image, method, size)


def test_cropped_thresholds_equal_those_of_a_separate_implementation():
    assert fr.fuzzy_glsc(data.camera(), crop=True).threshold == 126
    assert fr.fuzzy_glsc(data.coins(), crop=True).threshold == 95
