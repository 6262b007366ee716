from collections import Counter

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from hypothesis import strategies as st
from pictures import masked_pictures, on_crops
from skimage import data
from twins import zhao as twin

import fuzzyrepro as fr
from fuzzyrepro.papers.zhao import quadtree
from fuzzyrepro.papers.zhao.method import best_ramp

READINGS = ["exact", "narrowest", "widest"]
blocks = st.sampled_from([2, 3, 5, 25])
sigmas = st.sampled_from([0, 0.5, 1, 2.5, 10])


def test_ramp_by_hand():
    """F is 0.1, 0.4, 0.6, 0.9: the ramps (1, 3) and (0, 4) give ½, and (1, 2) ties with (2, 3)."""
    counts = np.array([1, 3, 2, 3, 1])
    assert [best_ramp(counts, reading) for reading in READINGS] == [(1, 3), (1, 2), (0, 4)]
    result = fr.fuzzy_partition(np.repeat(range(5), counts))
    assert result.threshold == 1  # black is below T = 2
    assert result.criterion[1] == pytest.approx(1)
    assert result.membership.tolist() == [0, 0, 0, 0, 0.5, 0.5, 1, 1, 1, 1]


def test_the_widest_ramp_spans_a_gap():
    assert fr.fuzzy_partition([50, 200], ramp="widest").threshold == 124


@pytest.mark.parametrize("reading", READINGS)
@settings(max_examples=300)
@given(inner=st.lists(st.sampled_from([0, 0, 1, 1, 2, 7, 40]), max_size=14), ends=st.data())
def test_ramp_equals_all_pairs_search(reading, inner, ends):
    first, last = (ends.draw(st.sampled_from([1, 2, 7, 90])) for _ in range(2))
    counts = np.array([0, first, *inner, last, 0, 0])
    pixels = np.repeat(range(len(counts)), counts).tolist()
    assert best_ramp(counts, reading) == twin.best_ramp(pixels, reading)


@pytest.mark.parametrize("reading", READINGS)
@on_crops
def test_global_methods_equal_twins_on_crops(reading, image, mask):
    image = image // 3  # the twin takes cubic time in the levels
    pixels = twins.pixels_of(image, mask)
    result = fr.fuzzy_partition(image, mask=mask, ramp=reading)
    assert result.threshold == twin.threshold(pixels, reading)
    share = float(twin.dark_share(Counter(pixels), *twin.best_ramp(pixels, reading)))
    assert 1 - result.membership.sum() / len(pixels) == pytest.approx(share)
    options = {"block": 8, "sigma": 4, "ramp": reading, "mask": mask}
    assert fr.zhao_global(image, **options).threshold == twin.global_threshold(image, **options)


def leaves_of(tree):
    return dict(zip(map(tuple, tree.blocks.tolist()), tree.heterogeneous.tolist(), strict=True))


def test_quadtree_by_hand():
    image = np.zeros((4, 8), np.uint8)
    image[0, 0] = 100
    assert leaves_of(quadtree.split(image, None, 3, 10)) == {
        (0, 4, 4, 8): False,
        (0, 0, 2, 2): True,
        (0, 2, 2, 4): False,
        (2, 0, 4, 2): False,
        (2, 2, 4, 4): False,
    }


def test_a_deviation_of_exactly_sigma_is_heterogeneous():
    image = np.array([[0, 20], [20, 0]], np.uint8)
    assert quadtree.split(image, None, 25, 10).heterogeneous.tolist() == [True]
    assert quadtree.split(image, None, 25, 10.001).heterogeneous.tolist() == [False]


@given(masked_pictures(most=30), blocks, sigmas)
def test_quadtree_equals_twin(picture, block, sigma):
    codes, valid = (np.array(part) for part in twins.boxed(*picture))
    tree = quadtree.split(codes.astype(np.uint8), valid, block, sigma)
    assert leaves_of(tree) == twin.quadtree(picture[0], block, sigma, picture[1])


def check_merge(image, block, sigma, d1, d2):
    tree = quadtree.split(np.ascontiguousarray(image), None, block, sigma)
    labels = quadtree.merge(tree, d1, d2)
    found = {frozenset(map(tuple, tree.blocks[labels == label].tolist())) for label in labels}
    assert found == twin.regions(image, twin.quadtree(image, block, sigma), d1, d2)
    return len(labels), len(found)


@given(masked_pictures(most=12), blocks, sigmas, st.sampled_from([0, 1.01, 10.01]))
def test_merge_equals_twin(picture, block, sigma, d):
    check_merge(picture[0], block, sigma, d, d / 2)


def test_merge_equals_twin_with_the_chapters_constants():
    leaves, regions = check_merge(data.camera()[:300], 25, 10, 10, 5)
    assert regions < leaves


def check_zhao(image, mask, **options):
    result = fr.zhao(image, mask=mask, **options)
    inner = ... if mask is None else twins.box(mask)
    expected = twin.thresholds(image, mask=mask, **options)
    np.testing.assert_array_equal(result.threshold[inner], expected)
    overall = twin.global_threshold(image, mask=mask, **options)
    assert fr.zhao_global(image, mask=mask, **options).threshold == result.optima[0] == overall


@pytest.mark.parametrize("reading", READINGS)
@given(picture=masked_pictures(most=16, spans=(1, 3, 8)), block=blocks, sigma=sigmas)
def test_zhao_equals_twin(reading, picture, block, sigma):
    check_zhao(*picture, block=block, sigma=sigma, ramp=reading)


@on_crops
def test_zhao_equals_twin_on_crops(image, mask):
    check_zhao(image // 16, mask, block=6, sigma=0.8)


def test_zhao_equals_twin_at_sampled_pixels_of_a_whole_picture():
    image = data.coins() // 2
    radius, surface = twin.heterogeneous(image), fr.zhao(image).threshold
    for i, j in np.random.default_rng(0).choice(np.argwhere(radius), 2):
        assert surface[i, j] == twin.local_threshold(image, radius, i, j)
    assert (surface[radius == 0] == fr.zhao_global(image).threshold).all()


@pytest.mark.parametrize("reading", READINGS)
def test_the_sliding_window_equals_a_fresh_histogram_at_every_pixel(reading):
    image = data.camera()[100:230, 180:300]
    radius, surface = twin.heterogeneous(image), fr.zhao(image, ramp=reading).threshold
    for i, j in np.argwhere(radius):
        r = radius[i, j]
        window = slice(max(i - r, 0), i + r + 1), slice(max(j - r, 0), j + r + 1)
        a, c = best_ramp(np.bincount(image[window][radius[window] > 0]), reading)
        assert surface[i, j] == (a + c - 1) // 2


def test_without_a_heterogeneous_block_the_whole_histogram_serves():
    image = np.random.default_rng(0).integers(100, 110, (40, 40))
    result = fr.zhao(image)
    assert (result.threshold == fr.fuzzy_partition(image).threshold).all()
    assert "whole histogram" in result.notes[0]
