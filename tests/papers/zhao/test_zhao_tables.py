"""What the notebook and the claims measure and draw, on cases with a known answer."""

import numpy as np
import pytest

import fuzzyrepro as fr
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.zhao import detail, reference, tables


def half_and_half():
    """The left half is 50; the right half is 200, with a last quarter of 250."""
    return Sample(
        "steps", np.tile(np.repeat(np.uint8([50, 200, 250]), [32, 16, 16]), (64, 1)), "dark"
    )


def kept_at(threshold):
    return detail.edges_kept(half_and_half(), half_and_half().image <= threshold)


def test_one_threshold_keeps_one_of_two_edges():
    found = kept_at(100)
    assert found["recall"] == pytest.approx(50, abs=17)  # Canny draws a step 1 or 2 pixels wide
    assert found["precision"] == 100


def test_speckle_keeps_every_edge_but_scores_low():
    found = kept_at(255 * (np.indices((64, 64)).sum(axis=0) % 2))
    assert found["recall"] == 100 and found["f_measure"] < 25 < kept_at(100)["f_measure"]


def test_a_blank_result_keeps_nothing():
    assert set(kept_at(0).values()) == {0}


def test_quadtree_facts_by_hand():
    """One of four blocks is heterogeneous. Its four levels are equally common, which is 2 bits."""
    image = np.full((4, 4), 200, np.uint8)
    image[:2, :2] = [[10, 20], [30, 200]]
    facts = tables.quadtree_facts(Sample("", image, "dark", image < 100), block=3)
    assert facts == pytest.approx(
        {
            "whole_entropy": 3 / 16 * 4 + 13 / 16 * np.log2(16 / 13),
            "heterogeneous_entropy": 2,
            "homogeneous": 75,
            "homogeneous_background": 100 * 12 / 13,
        }
    )


def test_table_7_1_has_the_chapters_shape_and_room_for_another_image():
    shares = tables.black_shares({"Lady": half_and_half(), "Mine": half_and_half()})
    layout = tables.as_printed(shares)
    theirs, ours = (layout["Global Fuzzy Partition", each] for each in ("printed", "ours"))
    assert theirs.tolist() == ["5", "21", "47", "31", "10", ""]
    assert ours.index[ours != ""].tolist() == ["Lady", "Mine"]
    assert layout.loc["Lady", ("Proposed Method", "ours")] == "50"
    assert shares.comparison[3:].tolist() == [
        "none: not the original",
        "none: no image",
        "not printed",
    ]


def test_pixels_without_data_are_no_part_of_the_share_of_black():
    image = np.ma.masked_equal(half_and_half().image, 250)  # 32 dark columns are left, of 48
    shares = tables.black_shares({"Mine": Sample("", image, "bright")})
    assert shares.zhao_global.iloc[-1] == pytest.approx(100 * 32 / 48)


def test_an_odd_side_gives_its_smaller_half_to_the_top_or_left():
    image = np.full((5, 5), 200, np.uint8)
    image[0, 0] = 0
    corner = np.zeros((5, 5), bool)
    corner[:2, :2] = True
    tree = fr.zhao_global(image, block=4).working.tree
    assert np.array_equal(tree.painted(tree.heterogeneous), corner)
    assert np.array_equal(reference.radii(image, R_star=4) > 0, corner)


@pytest.mark.parametrize(("d1", "length"), [(10, 16), (200, 0)])
def test_the_quadtree_is_drawn_with_borders_between_regions_only(d1, length):
    """Four constant quadrants: the two on each side merge, and all four do if d1 allows it."""
    image = np.tile(np.repeat(np.uint8([50, 200]), 8), (16, 1))
    ax = fr.plot.quadtree(fr.zhao_global(image, block=4), fr.plot.panels()[1], d1=d1)
    x, y = ax.lines[0].get_data()
    assert np.nansum(np.hypot(np.diff(x), np.diff(y))) == length
    assert set(x[np.isfinite(x)]) <= {7.5}
