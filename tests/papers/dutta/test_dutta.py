from functools import partial
from math import exp, log2

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from skimage import data

import fuzzyrepro as fr
from fuzzyrepro.fuzzy import fuzziness
from fuzzyrepro.papers.dutta import reference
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
    assert filter_levels(impulse)[1, 1] == reference.filtered_level(impulse) == round(expected) == 1


def test_the_printed_measures_by_hand():
    """Three pixels of grade 0.9 and one of 0.5."""
    mu, h = np.array([0.9, 0.5]), np.array([3, 1])
    assert reference.entropy(mu, h) == pytest.approx((3 * 0.4689956 + 1) / 4)
    assert reference.kaufmann(mu, h) == pytest.approx((3 * 0.01 + 0.25) ** 0.5)
    assert reference.yager(mu, h) == pytest.approx(1 - (3 * 0.64) ** 0.5 / 4)


def rescaled(measure, mu, h, d):
    """A printed measure, on the library's scale from 0 to 1."""
    n = h.sum()
    if measure == "kaufmann":
        return reference.kaufmann(mu, h, d) / (0.5 * n ** (1 / d))
    if measure == "yager":
        return 1 - (1 - reference.yager(mu, h, d)) * n / n ** (1 / d)
    return reference.entropy(mu, h)


def check_search(result, pixels, measure="entropy", order=2):
    h, scaled = reference.histogram(pixels), partial(rescaled, measure, d=order)
    assert_same_curve(result, reference.fuzziness(h, scaled))
    assert result.threshold == reference.threshold(h, scaled)


def inside(image, mask):
    return image if mask is None else image[mask]


@pytest.mark.parametrize("measure", MEASURES)
@given(picture=masked_pictures(), order=st.sampled_from([1, 2, 3.5]), rounded=st.booleans())
def test_huang_equals_the_reference(measure, picture, order, rounded):
    image, mask = picture
    result = fr.huang(image, mask=mask, measure=measure, order=order, rounded_means=rounded)
    exact = reference.class_means
    with pytest.MonkeyPatch.context() as patch:
        if rounded:
            patch.setattr(reference, "class_means", lambda h, t: np.floor(np.add(exact(h, t), 0.5)))
        check_search(result, inside(image, mask), measure, order)


@pytest.mark.parametrize("measure", MEASURES)
@on_crops
def test_rescaling_a_measure_moves_no_threshold(measure, image, mask):
    result, pixels = fr.huang(image, mask=mask, measure=measure), inside(image, mask)
    check_search(result, pixels, measure)
    as_printed = getattr(reference, measure)
    assert result.threshold == reference.threshold(reference.histogram(pixels), as_printed)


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


def filtered_inside(image, mask, size):
    """The reference's filter on the box around a mask, whose other pixels have no weight."""
    rows, columns = np.nonzero(mask)
    box = slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)
    x, counted = (np.pad(each[box], size // 2, mode="symmetric") for each in (image, mask))
    y = image.copy()
    for i, j in np.argwhere(mask[box]):
        window = slice(i, i + size), slice(j, j + size)
        y[box][i, j] = reference.filtered_level(x[window][counted[window]])
    return y


def check_dutta(image, mask, size):
    result = fr.dutta(image, mask=mask, size=size)
    y = reference.fuzzy_filter(image, size) if mask is None else filtered_inside(image, mask, size)
    np.testing.assert_array_equal(result.image, y)
    if np.ptp(inside(y, mask)):
        check_search(result, inside(y, mask))
    else:
        assert not result.binary.any()


@pytest.mark.filterwarnings("ignore:there is only one level")
@pytest.mark.parametrize("size", [1, 3, 5, 11])
@given(picture=masked_pictures(spans=(1, 3, 40, 255)))
def test_dutta_equals_the_reference(size, picture):
    check_dutta(*picture, size)


@pytest.mark.parametrize("size", [3, 7])
@on_crops
def test_dutta_equals_the_reference_on_crops(size, image, mask):
    check_dutta(image, mask, size)


def test_the_whole_reference_gives_the_same_binary():
    image = data.coins()[30:71, 20:53]
    (t, binary), result = reference.dutta(image, 5), fr.dutta(image, size=5)
    assert t == result.threshold
    np.testing.assert_array_equal(binary, result.binary)


def test_the_filter_rounds_like_the_reference_on_many_windows():
    """Enough windows that some come within 1e-4 of a half, where a sloppy exp would show."""
    image = np.random.default_rng(0).integers(0, 256, (30, 700), np.uint8)
    np.testing.assert_array_equal(filter_levels(image), reference.fuzzy_filter(image))


def test_the_public_filter_at_the_ends_of_its_types():
    image, smooth = np.array([[0, 0, 0], [0, 100, 0], [0, 0, 100]]), fr.fuzzy.gaussian_fuzzy_filter
    np.testing.assert_array_equal(smooth(image + 2**60) - 2**60, reference.fuzzy_filter(image))
    signs = np.where(image, 1.0, -1.0)
    np.testing.assert_allclose(smooth(signs * 1e308), smooth(signs) * 1e308)
    with pytest.raises(ValueError, match="convert it to float"):
        smooth(np.where(image, 2**63 - 1, -(2**63)))
