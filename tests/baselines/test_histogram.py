from fractions import Fraction
from math import log

import numpy as np
import pytest
import twins
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from skimage import data
from skimage.filters import threshold_otsu
from twins import baselines

import fuzzyrepro as fr

NAMES = ["otsu", "kittler", "kapur", "pun", "ght"]

# From a separate implementation, on scikit-image 0.26's pictures.
REFERENCE = {
    "otsu": (102, 107),
    "kapur": (140, 123),
    "kittler": (65, 100),
    "pun": (149, 86),
    "huang": (79, 97),
    "dutta": (78, 99),
    "glsc": (222, 134),
    "fuzzy_glsc": (143, 107),
    "fuzzy_partition": (132, 86),
}


@pytest.mark.parametrize("method", REFERENCE)
def test_reference_thresholds(method):
    found = tuple(fr.threshold(image, method).threshold for image in (data.camera(), data.coins()))
    assert found == REFERENCE[method]


@pytest.mark.parametrize(
    ("method", "score"),
    [
        ("otsu", 0.5 * 0.5 * (11 - 1) ** 2),
        ("kittler", 2 * (0.5 * log(1) - 2 * 0.5 * log(0.5))),
        ("kapur", 2 * log(2)),
        ("pun", log(0.5) / log(0.25)),
    ],
)
def test_by_hand(method, score):
    """Classes {0, 2} and {10, 12}: shares ½, means 1 and 11, variances 1."""
    result = fr.threshold([0, 2, 10, 12], method)
    assert result.threshold == 2
    assert result.criterion[2] == pytest.approx(score)


def check(method, image, mask, **parameters):
    result = fr.threshold(image, method, mask=mask, **parameters)
    pixels = twins.pixels_of(image, mask)
    curve = getattr(baselines, method)(pixels, **parameters)
    assert_same_curve(result, curve)
    if curve:
        assert result.threshold == (twins.lowest if method == "kittler" else twins.highest)(curve)
    else:
        assert result.threshold == twins.highest(baselines.otsu(pixels))
        assert "Otsu" in result.notes[0]


@pytest.mark.parametrize("method", NAMES)
@given(picture=masked_pictures())
def test_equals_twin(method, picture):
    check(method, *picture)


@pytest.mark.parametrize("method", NAMES)
@on_crops
def test_equals_twin_on_crops(method, image, mask):
    check(method, image, mask)


@given(
    masked_pictures(),
    st.sampled_from([0, 1, 1e3]),
    st.sampled_from([0.5, 20]),
    st.sampled_from([0, 5, 1e4]),
    st.sampled_from([0, 0.3, 1]),
)
def test_ght_equals_twin_under_any_priors(picture, nu, tau, kappa, omega):
    check("ght", *picture, nu=nu, tau=tau, kappa=kappa, omega=omega)


def test_ght_holds_otsu_and_kittler_as_limits():
    coins = data.coins()
    assert fr.ght(coins, nu=1e18, tau=0.01, kappa=0).threshold == fr.otsu(coins).threshold
    middle = slice(5, -5)  # at the ends a class has no variance, which GHT floors
    free, error = fr.ght(coins, nu=0, kappa=0).criterion, fr.kittler(coins).criterion
    assert np.argmax(free[middle]) == np.argmin(error[middle])


@pytest.mark.parametrize("name", ["camera", "coins", "page", "text", "cell", "moon"])
def test_otsu_agrees_with_scikit_image(name):
    image = getattr(data, name)()
    assert fr.otsu(image).threshold == threshold_otsu(image)


@pytest.mark.parametrize("seed", range(3))
def test_otsu_is_exact_on_16_bits(seed):
    noise = np.random.default_rng(seed).integers(0, 256, (512, 512))
    image = (data.camera().astype(int) * 256 + noise).astype(np.uint16)
    counts = np.bincount(image.ravel()).tolist()
    pixels, total = image.size, int(image.sum())
    n = moment = 0
    scores = {}
    for t, count in enumerate(counts[:-1]):
        n, moment = n + count, moment + t * count
        if count:
            scores[t] = Fraction((total * n - pixels * moment) ** 2, n * (pixels - n))
    result = fr.otsu(image)
    assert result.threshold == max(scores, key=scores.get)
    assert result.notes == ()
