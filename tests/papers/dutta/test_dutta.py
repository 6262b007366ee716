from math import exp, log2

import numpy as np
import pytest
import twins
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from skimage import data
from twins import dutta as twin

import fuzzyrepro as fr
from fuzzyrepro.fuzzy import fuzziness
from fuzzyrepro.papers.dutta._loops import filter_levels

MEASURES = ["entropy", "kaufmann", "yager"]


@pytest.mark.parametrize(
    "measure", [fuzziness.de_luca_termini, fuzziness.kaufmann, fuzziness.yager]
)
def test_properties_of_section_2_2(measure):
    assert measure(np.array([0.0, 1, 1, 0])) == 0
    assert measure(np.full(5, 0.5)) == pytest.approx(1)
    grades = np.array([0.1, 0.6, 0.75])
    assert measure(grades) == pytest.approx(measure(1 - grades))


def test_huang_by_hand():
    """Classes {0, 2} and {8, 10}: each pixel is 1 from its mean and C = 10, so μ = 10/11."""
    expected = {
        "entropy": -10 / 11 * log2(10 / 11) - 1 / 11 * log2(1 / 11),
        "kaufmann": 2 / 11,
        "yager": 1 - 9 / 11,
    }
    for measure, score in expected.items():
        result = fr.huang([0, 2, 8, 10], measure=measure)
        assert result.threshold == 2
        assert result.criterion[2] == pytest.approx(score)
        np.testing.assert_allclose(result.membership, [1 / 11, 1 / 11, 10 / 11, 10 / 11])


def test_filter_by_hand():
    """Eight 0s and a 255: (x − mean)²/σ² is 1/8 for each 0 and 8 for the impulse."""
    impulse = np.zeros((3, 3), np.uint8)
    impulse[1, 1] = 255
    expected = 255 * exp(-4) / (8 * exp(-1 / 16) + exp(-4))
    assert filter_levels(impulse)[1, 1] == round(expected) == 1


def check_huang(image, mask, **options):
    result = fr.huang(image, mask=mask, **options)
    curve = twin.huang(twins.pixels_of(image, mask), **options)
    assert_same_curve(result, curve)
    assert result.threshold == twins.lowest(curve)


@pytest.mark.parametrize("measure", MEASURES)
@given(picture=masked_pictures(), order=st.sampled_from([1, 2, 3.5]), rounded=st.booleans())
def test_huang_equals_twin(measure, picture, order, rounded):
    check_huang(*picture, measure=measure, order=order, rounded_means=rounded)


@pytest.mark.parametrize("measure", MEASURES)
@on_crops
def test_huang_equals_twin_on_crops(measure, image, mask):
    check_huang(image, mask, measure=measure)


@pytest.mark.parametrize("name", ["camera", "coins", "page", "text"])
def test_rounded_huang_agrees_with_simpleitk(name):
    sitk = pytest.importorskip("SimpleITK")
    image = getattr(data, name)()
    peer = sitk.HuangThresholdImageFilter()
    peer.SetNumberOfHistogramBins(256)
    dark = sitk.GetArrayFromImage(peer.Execute(sitk.GetImageFromArray(image))) > 0
    ours = fr.huang(image, rounded_means=True, foreground="dark")
    np.testing.assert_array_equal(ours.binary, dark)


def test_rounding_the_means_moves_camera():
    assert fr.huang(data.camera(), rounded_means=True).threshold == 83


def check_dutta(image, mask, size):
    result = fr.dutta(image, mask=mask, size=size)
    expected = image.copy()
    inner = ... if mask is None else twins.box(mask)
    expected[inner] = twin.gaussian_fuzzy_filter(image, size, mask)
    np.testing.assert_array_equal(result.image, expected)
    if curve := twin.huang(twins.pixels_of(expected, mask)):
        assert_same_curve(result, curve)
        assert result.threshold == twins.lowest(curve)
    else:
        assert not result.binary.any()


@pytest.mark.filterwarnings("ignore:there is only one level")
@pytest.mark.parametrize("size", [1, 3, 5, 11])
@given(picture=masked_pictures(spans=(1, 3, 40, 255)))
def test_dutta_equals_twin(size, picture):
    check_dutta(*picture, size)


@pytest.mark.parametrize("size", [3, 7])
@on_crops
def test_dutta_equals_twin_on_crops(size, image, mask):
    check_dutta(image, mask, size)


def test_filter_rounds_like_its_twin_on_many_windows():
    """Enough windows that some come within 1e-4 of a half, where a sloppy exp would show."""
    image = np.random.default_rng(0).integers(0, 256, (100, 700), np.uint8)
    np.testing.assert_array_equal(filter_levels(image), twin.gaussian_fuzzy_filter(image))
