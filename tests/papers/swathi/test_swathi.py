"""The reference against cases worked by hand, and the fast methods against the reference."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from scipy import ndimage
from skimage import data

import fuzzyrepro as fr
from fuzzyrepro.papers.swathi import reference

NAMES = ["glsc", "improved_glsc", "fuzzy_glsc"]
# Two pixels have a window, 10 and 14. The image's mean is 20, and their windows' are 12 and 24.
BY_HAND = np.array([[8, 6, 15, 44], [8, 10, 14, 44], [8, 19, 20, 44]])


def test_similar_pixels_by_hand():
    assert reference.dynamic_zeta(BY_HAND).tolist() == [[8, 4]]
    for zeta, counts in (4, [6, 3]), (3.9, [4, 2]), (np.array([[8, 4]]), [7, 3]):
        assert reference.similar_pixels(BY_HAND, zeta)[1].tolist() == [0, *counts, 0]


def test_histogram_by_hand():
    g = reference.similar_pixels(BY_HAND, 4)
    p = reference.glsc_histogram(BY_HAND, g)
    assert p[10, 6 - 1] == p[14, 3 - 1] == 0.5 and p.sum() == 1
    # The border's 10 pixels of 12 are spread over 39 levels, 6 to 44, of 9 cells each.
    p = reference.glsc_histogram(BY_HAND, g, redistribute=True)
    assert [p[5, 0], p[6, 0], p[10, 5]] == pytest.approx([0, 10 / 12 / 351, (1 + 10 / 351) / 12])


def test_entropy_and_region_by_hand():
    edge, flat = 2.163953, 1.000247  # coth(1/2) and coth(9/2)
    assert reference.weights()[[0, 8]] == pytest.approx([edge, flat])
    p = np.zeros((256, 9))
    p[10, 0] = p[20, 8] = 0.5
    assert reference.entropy(p) == pytest.approx((edge + flat) * np.log(2) / 2)
    centre = (10 * edge + 20 * flat) / (edge + flat)
    assert reference.fuzzy_region(p) == pytest.approx((centre - 5, centre, centre + 5))


def test_cropping_by_hand():
    """Six equal cells, of which the region holds four. A class of n cells has the entropy ln n."""
    p = np.zeros((256, 9))
    p[:6, 8] = 1 / 6
    whole, cropped = (reference.criterion(p, 3, 1, 4, crop)[:6] for crop in (False, True))
    flat = reference.weights()[8]
    np.testing.assert_allclose(np.exp(whole / flat), [np.nan, 8, 9, 8, 5, np.nan])
    np.testing.assert_allclose(np.exp(cropped / flat), [np.nan, 3, 4, 3, np.nan, np.nan])


@pytest.mark.parametrize(("image", "expected"), [(data.camera, 126), (data.coins, 95)])
def test_cropped_thresholds_equal_those_of_a_separate_implementation(image, expected):
    assert fr.fuzzy_glsc(image(), crop=True).threshold == expected


def test_crop_without_a_region_says_that_it_does_nothing():
    result = fr.fuzzy_glsc(data.coins(), crop=True, region=False)
    assert result.threshold == fr.fuzzy_glsc(data.coins(), region=False).threshold
    assert result.notes == ("crop has no effect, since region is off",)


def test_a_region_without_a_split_falls_back_to_every_level():
    """Two thirds are 10 and a third is 200, so the cropped region holds the level 10 alone."""
    image = np.repeat([[10] * 9 + [200] * 4], 3, axis=0)
    result = fr.fuzzy_glsc(image, crop=True)
    assert result.threshold == reference.fuzzy_glsc(image, crop=True) == 10
    assert "holds no split" in result.notes[0]


@given(picture=masked_pictures(least=7, most=14, spans=(3, 12, 40), holes=(0,)))
def test_thresholds_equal_the_reference(picture):
    image, _ = picture
    if np.ptp(image[1:-1, 1:-1]):
        for name in NAMES:
            assert fr.threshold(image, name).threshold == getattr(reference, name)(image)
        assert fr.fuzzy_glsc(image, crop=True).threshold == reference.fuzzy_glsc(image, crop=True)


def test_membership_is_the_s_function_over_the_region():
    image = data.coins()[30:71, 20:53]
    g = reference.similar_pixels(image, reference.dynamic_zeta(image))
    a, _, c = reference.fuzzy_region(reference.glsc_histogram(image, g))
    grades = fr.fuzzy_glsc(image).membership
    np.testing.assert_allclose(grades, reference.s_function(image, a, c), atol=1e-6)


def similar_pixels(method, image, valid, size, zeta, wide_border):
    """The reference's g, with what it leaves to the library: a mask, and the wide border."""
    windows = reference.windows(image, size)
    if method == "fuzzy_glsc":
        zeta = abs(image[valid].mean() - windows.mean(axis=(2, 3)))
    elif method == "improved_glsc":
        zeta = abs(image[valid].std() - windows.std(axis=(2, 3)))
    side = 2 * size + 1 if wide_border else size
    whole = ndimage.minimum_filter(valid, side, mode="constant")
    return reference.similar_pixels(image, zeta, size) * whole


def check(method, image, mask, size=3, zeta=4, region=True, crop=False, **options):
    own = {"glsc": {"zeta": zeta}, "fuzzy_glsc": {"region": region, "crop": crop}}.get(method, {})
    valid = np.ones(image.shape, bool) if mask is None else mask
    g = similar_pixels(method, image, valid, size, zeta, options.get("wide_border"))
    if not g.any():
        if len(np.unique(image[valid])) > 2:
            with pytest.raises(ValueError, match="neighbourhood"):
                fr.threshold(image, method, mask=mask, size=size, **own, **options)
        return
    result = fr.threshold(image, method, mask=mask, size=size, **own, **options)
    p = reference.glsc_histogram(image[valid], g[valid], size, options.get("redistribute", False))
    np.testing.assert_allclose(result.working.p, p[result.histogram.grid.values], atol=1e-15)
    phi = reference.criterion(p, size)
    if method == "fuzzy_glsc" and region:
        a, _, c = reference.fuzzy_region(p, size)
        inside = reference.criterion(p, size, a, c, crop)
        phi = phi if np.isnan(inside).all() else inside
    assert_same_curve(result, {t: phi[t] for t in np.flatnonzero(np.isfinite(phi))})
    if np.isnan(phi).all():
        assert "Otsu" in result.notes[0]
    else:
        assert result.threshold == reference.best(phi)


@pytest.mark.parametrize("method", NAMES)
@given(
    picture=masked_pictures(least=5, most=14, holes=(0, 0.02)),
    size=st.sampled_from([1, 3, 3, 5]),
    zeta=st.sampled_from([0, 1, 2.5, 4, 1000]),
    options=st.fixed_dictionaries(
        dict.fromkeys(["region", "crop", "wide_border", "redistribute"], st.booleans())
    ),
)
def test_every_option_equals_the_reference(method, picture, size, zeta, options):
    check(method, *picture, size, zeta, **options)


@pytest.mark.parametrize(("method", "crop"), [*((name, False) for name in NAMES), (NAMES[2], True)])
@on_crops
def test_photographs_equal_the_reference(method, crop, image, mask):
    check(method, image, mask, crop=crop)


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize(("size", "shape"), [(3, (5, 1500)), (7, (12, 90)), (17, (20, 60))])
def test_full_contrast_equals_the_reference(method, size, shape):
    """At N = 17, m no longer fits a byte, nor a window's sum two."""
    rng = np.random.default_rng(size)
    image = rng.choice([0, 1, 128, 254, 255], shape, p=[0.02, 0.02, 0.02, 0.04, 0.9])
    image[:, ::31] = rng.integers(0, 256, image[:, ::31].shape)
    check(method, image, None, size)
