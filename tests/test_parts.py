import pickle

import numpy as np
import pytest
from skimage.filters import threshold_otsu, threshold_yen

import fuzzyrepro as fr
from fuzzyrepro.papers.zhao.method import heterogeneous_area, quadtree_settings

COINS = fr.datasets.load("skimage/coins")[:150, :200]
PARTS = [fr.filtered, fr.heterogeneous, fr.local]


def yen(counts):
    p = counts / counts.sum()
    dark, squares = p.cumsum()[:-1], (p**2).cumsum()
    return np.log((dark * (1 - dark)) ** 2 / (squares[:-1] * (squares[-1] - squares[:-1])))


def test_a_criterion_of_ones_own_agrees_with_its_peer():
    assert fr.from_criterion(yen)(COINS).threshold == threshold_yen(COINS)
    upside_down = fr.from_criterion(lambda counts: -yen(counts), minimise=True)
    assert upside_down(COINS).threshold == threshold_yen(COINS)


def test_the_parts_rebuild_the_papers_methods():
    for part, whole in [
        (fr.filtered("huang"), fr.dutta),
        (fr.heterogeneous("fuzzy_partition"), fr.zhao_global),
    ]:
        np.testing.assert_array_equal(part(COINS).binary, whole(COINS).binary)


def test_local_against_scikit_image_in_each_window():
    _, tree, heterogeneous = heterogeneous_area(*quadtree_settings(COINS, "bright", None, 25, None))
    expected = np.full(COINS.shape, threshold_otsu(COINS[heterogeneous]))
    y, x = np.indices(COINS.shape)
    for top, left, bottom, right in tree.blocks[tree.heterogeneous]:
        distance = np.maximum(abs(y - (top + bottom) // 2), abs(x - (left + right) // 2))
        window = heterogeneous & (distance <= 2 * max(bottom - top, right - left))
        expected[top:bottom, left:right] = threshold_otsu(COINS[window])
    np.testing.assert_array_equal(fr.local("otsu")(COINS).threshold, expected)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("name", [n for n, m in fr.METHODS.items() if m.takes_histogram] + [None])
def test_every_histogram_method_combines(part, name):
    method = pickle.loads(pickle.dumps(part(name or fr.from_criterion(yen))))
    result = method(COINS, foreground="dark")
    np.testing.assert_array_equal(result.binary, result.image <= result.threshold)
    assert 0 < result.binary.mean() < 1


@pytest.mark.parametrize("part", PARTS)
def test_parts_treat_awkward_input_like_the_methods(part):
    method = part("otsu")
    framed = np.pad(COINS.astype(float), 9, constant_values=np.nan)
    np.testing.assert_array_equal(method(framed).binary, np.pad(method(COINS).binary, 9))
    camera = fr.datasets.load("camera")[::4, ::4].copy()
    camera[0, :2] = 0, 255
    np.testing.assert_array_equal(method(camera / 255).binary, method(camera).binary)
    with pytest.warns(UserWarning, match="one level") as caught:
        assert not method(np.full((5, 5), 7)).binary.any()
    assert len(caught) == 1


def test_nested_parts_are_named_in_a_comparison():
    table = fr.compare(COINS, [fr.filtered(fr.local(fr.from_criterion(yen)))])
    assert table.method.tolist() == ["filtered(local(yen))"] and table.error.isna().all()


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="glsc does not take hist="):
        fr.local("glsc")
    with pytest.raises(ValueError, match="from_criterion"):
        fr.heterogeneous(yen)
    with pytest.raises(ValueError, match="a score for each of the"):
        fr.from_criterion(np.sum)(COINS)


def test_a_criterions_parameters_are_the_methods():
    def share_of(counts, share=0.5):
        return -abs(counts.cumsum() - share * counts.sum())

    ramp, method = [np.arange(1, 11)], fr.from_criterion(share_of, share=0.3)
    result = method(ramp, share=0.8)
    assert (method(ramp).threshold, result.threshold) == (3, 8)
    assert method(ramp, **result.parameters).threshold == 8
    assert fr.heterogeneous(method)(ramp, share=0.8).threshold == 8
    assert fr.compare(ramp[0][None], (method, {"share": 0.6})).threshold[0] == 6
