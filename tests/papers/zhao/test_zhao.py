"""The fast methods against reference.py, and both against cases worked by hand."""

from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pictures import masked_pictures, on_crops
from scipy import ndimage
from skimage import data

import fuzzyrepro as fr
from fuzzyrepro.papers.zhao import quadtree, reference
from fuzzyrepro.papers.zhao.method import best_ramp

READINGS = ["exact", "narrowest", "widest"]
blocks = st.sampled_from([2, 3, 5, 25])
sigmas = st.sampled_from([0, 0.5, 1, 2.5, 10])


def last_black(T):
    return np.ceil(T) - 1


def box(image, mask):
    return ... if mask is None else ndimage.find_objects(mask.astype(int))[0]


def reference_leaves(image, mask, block, sigma):
    """The reference's quadtree of the box around the mask, with σ from the pixels inside it."""
    f, plain = np.ma.array(image, mask=mask is not None and ~mask), reference.is_homogeneous

    def is_homogeneous(B, sigma_star):
        return B.count() == 0 or plain(B.compressed(), sigma_star)

    with patch.object(reference, "is_homogeneous", is_homogeneous):
        return reference.quadtree(f[box(image, mask)], block, sigma)


def by_corners(leaves):
    return {(y.start, x.start, y.stop, x.stop): heterogeneous for (y, x), heterogeneous in leaves}


def leaves_of(tree):
    return dict(zip(map(tuple, tree.blocks.tolist()), tree.heterogeneous.tolist(), strict=True))


def test_ramp_by_hand():
    """F is 0.1, 0.4, 0.6, 0.9: the ramps (1, 3) and (0, 4) give ½, and (1, 2) ties with (2, 3)."""
    counts, expected = np.array([1, 3, 2, 3, 1]), [(1, 3), (1, 2), (0, 4)]
    pixels = np.repeat(range(5), counts)
    assert [best_ramp(counts, reading) for reading in READINGS] == expected
    assert [reference.best_ramp(pixels, reading) for reading in READINGS] == expected
    result = fr.fuzzy_partition(pixels)
    assert result.threshold == 1  # black is below T = 2
    assert result.criterion[1] == pytest.approx(1)
    assert result.membership.tolist() == [0, 0, 0, 0, 0.5, 0.5, 1, 1, 1, 1]


def test_the_widest_ramp_spans_a_gap():
    assert fr.fuzzy_partition([50, 200], ramp="widest").threshold == 124


@given(masked_pictures(spans=(1, 3, 12), holes=[0]))
def test_the_references_ramp_has_the_greatest_entropy(picture):
    pixels = picture[0].ravel()
    ramps = combinations(range(pixels.min(), int(pixels.max()) + 1), 2)
    entropies = {ramp: reference.entropy(reference.dark_share(pixels, *ramp)) for ramp in ramps}
    assert entropies[reference.best_ramp(pixels)] == pytest.approx(max(entropies.values()), 1e-12)


@pytest.mark.parametrize("reading", READINGS)
@settings(max_examples=200)
@given(inner=st.lists(st.sampled_from([0, 0, 1, 1, 2, 7, 40]), max_size=14), ends=st.data())
def test_ramp_equals_all_pairs_search(reading, inner, ends):
    first, last = (ends.draw(st.sampled_from([1, 2, 7, 90])) for _ in range(2))
    counts = np.array([0, first, *inner, last, 0, 0])
    pixels = np.repeat(range(len(counts)), counts)
    assert best_ramp(counts, reading) == reference.best_ramp(pixels, reading)


@pytest.mark.parametrize("reading", READINGS)
@on_crops
def test_fuzzy_partition_equals_the_reference_on_crops(reading, image, mask):
    pixels = image.ravel() if mask is None else image[mask]
    result = fr.fuzzy_partition(image, mask=mask, ramp=reading)
    assert result.threshold == last_black(reference.fuzzy_partition(pixels, reading))
    share = reference.dark_share(pixels, *reference.best_ramp(pixels, reading))
    assert 1 - result.membership.sum() / pixels.size == pytest.approx(share)
    assert result.criterion[result.levels == result.threshold] == pytest.approx(
        reference.entropy(share)
    )


def test_quadtree_by_hand():
    image = np.zeros((4, 8), np.uint8)
    image[0, 0] = 100
    expected = {
        (0, 4, 4, 8): False,
        (0, 0, 2, 2): True,
        (0, 2, 2, 4): False,
        (2, 0, 4, 2): False,
        (2, 2, 4, 4): False,
    }
    assert leaves_of(quadtree.split(image, None, 3, 10)) == expected
    assert by_corners(reference.quadtree(image, 3, 10)) == expected


def test_a_deviation_of_exactly_sigma_is_heterogeneous():
    image = np.array([[0, 20], [20, 0]], np.uint8)
    assert quadtree.split(image, None, 25, 10).heterogeneous.tolist() == [True]
    assert quadtree.split(image, None, 25, 10.001).heterogeneous.tolist() == [False]
    assert not reference.is_homogeneous(image, 10) and reference.is_homogeneous(image, 10.001)


@given(masked_pictures(most=20), blocks, sigmas)
def test_quadtree_equals_the_reference(picture, block, sigma):
    image, mask = picture
    inner = box(image, mask)
    tree = quadtree.split(
        image[inner].copy(), None if mask is None else mask[inner].copy(), block, sigma
    )
    assert leaves_of(tree) == by_corners(reference_leaves(image, mask, block, sigma))


def test_the_parity_check_by_hand():
    """The deviations are 3 and 4, so equation 7.4 gives 5; the means differ by 9."""
    one, other = np.array([97, 103]), np.array([105, 113])
    assert reference.parity_check(one, other, d1=10, d2=5.1)
    assert not reference.parity_check(one, other, d1=10, d2=5)
    assert not reference.parity_check(one, other, d1=9, d2=5.1)


def share_a_side(one, other):
    rows = min(one[2], other[2]) - max(one[0], other[0])
    columns = min(one[3], other[3]) - max(one[1], other[1])
    return min(rows, columns) == 0 and max(rows, columns) > 0


def check_merge(image, block, sigma, d1, d2):
    leaves = by_corners(reference.quadtree(image, block, sigma))
    region = {leaf: frozenset([leaf]) for leaf in leaves}
    for pair in combinations([leaf for leaf in leaves if not leaves[leaf]], 2):
        pixels = (image[top:bottom, left:right] for top, left, bottom, right in pair)
        if share_a_side(*pair) and reference.parity_check(*pixels, d1, d2):
            merged = region[pair[0]] | region[pair[1]]
            region.update(dict.fromkeys(merged, merged))

    tree = quadtree.split(np.ascontiguousarray(image), None, block, sigma)
    labels = quadtree.merge(tree, d1, d2)
    found = {frozenset(map(tuple, tree.blocks[labels == label].tolist())) for label in labels}
    assert found == set(region.values())
    return len(labels), len(found)


@given(masked_pictures(most=12), blocks, sigmas, st.sampled_from([0, 1.01, 10.01]))
def test_merge_equals_the_parity_check_of_all_neighbours(picture, block, sigma, d):
    check_merge(picture[0], block, sigma, d, d / 2)


def test_merge_with_the_chapters_constants():
    leaves, regions = check_merge(data.camera()[:300], 25, 10, 10, 5)
    assert regions < leaves


def test_a_heavy_and_a_faint_stroke_by_hand():
    """Each stroke's window holds its own two levels; the global histogram holds all four."""
    image = np.full((2, 16), 200)
    image[:, :2], image[:, 14] = (10, 90), 150
    expected = 2 * [10.5] + 12 * [90.5] + 2 * [150.5]
    assert reference.thresholds(image).tolist() == [expected, expected]
    assert (fr.zhao(image).threshold == last_black(expected)).all()
    assert (fr.zhao(image, foreground="dark").binary == reference.segment(image)).all()


def check_zhao(image, mask, block, sigma, ramp="exact"):
    inner = box(image, mask)
    f, inside = image[inner], np.ones(image.shape, bool) if mask is None else mask[inner]
    with patch.object(
        reference, "quadtree", return_value=reference_leaves(image, mask, block, sigma)
    ):
        r = reference.radii(f) * inside
    overall = reference.global_threshold(f[inside], r[inside], ramp)
    with patch.multiple(reference, radii=lambda *_: r, global_threshold=lambda *_: overall):
        expected = reference.thresholds(f, ramp=ramp)

    options = {"mask": mask, "block": block, "sigma": sigma, "ramp": ramp}
    result = fr.zhao(image, **options)
    np.testing.assert_array_equal(result.threshold[inner], last_black(expected))
    assert fr.zhao_global(image, **options).threshold == result.optima[0] == last_black(overall)


@pytest.mark.parametrize("reading", READINGS)
@settings(max_examples=40)
@given(picture=masked_pictures(most=16, spans=(1, 3, 8)), block=blocks, sigma=sigmas)
def test_zhao_equals_the_reference(reading, picture, block, sigma):
    check_zhao(*picture, block, sigma, reading)


@on_crops
def test_zhao_equals_the_reference_on_crops(image, mask):
    check_zhao(image // 16, mask, block=6, sigma=0.75)  # its square is exact, so ties are too


def test_zhao_equals_the_reference_at_sampled_pixels_of_a_whole_picture():
    f = data.coins()
    r, surface = reference.radii(f), fr.zhao(f).threshold
    for i, j in np.random.default_rng(0).choice(np.argwhere(r), 8):
        W = reference.window(i, j, r[i, j])
        assert surface[i, j] == last_black(reference.fuzzy_partition(f[W][r[W] > 0]))
    assert (surface[r == 0] == last_black(reference.global_threshold(f, r))).all()


@pytest.mark.parametrize("reading", READINGS)
def test_the_sliding_window_equals_a_fresh_histogram_at_every_pixel(reading):
    f = data.camera()[100:230, 180:300]
    r, surface = reference.radii(f), fr.zhao(f, ramp=reading).threshold
    for i, j in np.argwhere(r):
        W = reference.window(i, j, r[i, j])
        a, c = best_ramp(np.bincount(f[W][r[W] > 0]), reading)
        assert surface[i, j] == (a + c - 1) // 2


def test_without_a_heterogeneous_block_the_whole_histogram_serves():
    image = np.random.default_rng(0).integers(100, 110, (40, 40))
    result = fr.zhao(image)
    assert (result.threshold == fr.fuzzy_partition(image).threshold).all()
    assert "whole histogram" in result.notes[0]
