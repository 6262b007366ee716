"""The tables, figures and shapes behind Pal and Ghosh's notebook."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzyrepro as fr
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.printed import Differs
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import claims, figures, limits, lincoln, readings, shapes, tables

# As a file holds it, from level 0. Counted from 1, IOAC's minima at w = 4 are 2 and 5*.
PATCH = np.array([[3, 1, 0, 2, 2], [1, 8, 5, 5, 3], [2, 6, 5, 2, 2], [0, 1, 1, 1, 2]], np.uint8)


@pytest.mark.parametrize(
    ("shape", "perimeter"),
    [("disc", 200 * np.pi), ("hexagon", 12 * 90 / 3**0.5), ("square", 400), ("rectangle", 600)],
)
def test_true_outlines_have_their_textbook_length(shape, perimeter):
    half = shapes.drawn(shape, continuous=True) / 2
    assert shapes.continuous_perimeter(half) == pytest.approx(perimeter / 2, rel=0.005)


def test_rings_by_hand():
    # The area is π + 3π/2, and the perimeter 2π/2 + 4π/2.
    found = shapes.compactness_of_rings(np.array([1, 0.5]), np.array([1, 2]))
    assert found == pytest.approx(2.5 * np.pi / (3 * np.pi) ** 2)


@given(st.lists(st.floats(0.01, 1), min_size=1, max_size=6))
def test_a_disc_whose_grade_falls_outward_is_at_least_as_compact_as_a_crisp_one(grades):
    radii = np.arange(1, len(grades) + 1)
    assert shapes.compactness_of_rings(np.sort(grades)[::-1], radii) >= 1 / (4 * np.pi) - 1e-12


@pytest.mark.parametrize("angle", [0, 20, 45])
def test_bars_lie_at_their_angle(angle):
    y, x = np.nonzero(shapes.bars(angle).samples[0].truth)
    dx, dy = np.linalg.eigh(np.cov(x, y))[1][:, -1]
    assert np.degrees(np.arctan2(abs(dy), abs(dx))) == pytest.approx(angle, abs=1)


def test_changed_pixels_are_those_between_the_extreme_thresholds():
    def at_the_window(image, foreground, window):
        return fr.otsu(image).with_threshold(window)

    ramp = Group("", (Sample("", np.arange(32).reshape(4, 8), "bright"),))
    assert limits.changed_pixels(at_the_window, ramp).tolist() == [100 * (16 - 6) / 32]


@pytest.mark.parametrize(
    ("claim", "holds"),
    [("PG2", True), ("PG3", False), ("PG4", True), ("PG13", True), ("PG14", True)],
)
def test_the_mathematics_is_judged_as_its_proofs_and_counter_examples_say(claim, holds):
    assert {check.holds for check in claims.RULES[claim](readings.OURS).checks} == {holds}


def test_figures_number_the_levels_as_the_tables_do():
    sample = Sample("patch", PATCH, "bright")
    assert tables.minima(fr.ioac(PATCH, window=4)) == "2 5*"
    assert figures.input_and_curves("Shu", sample, 4).axes[3].get_title() == "IOAC, t = 5"
    white = Sample("", PATCH + (255 - 8), "bright")  # adding 1 must not wrap round
    assert figures.numbered(white, "ioac", 4).threshold == 5 + 255 - 8


def test_figure_4_keeps_the_greys_but_for_shu_by_compactness():
    figure = figures.segmented({"Shu": Sample("patch", PATCH, "bright")}, 4)
    compactness, ioac = (ax.images[0].get_array() for ax in figure.axes)
    assert np.unique(compactness).tolist() == [0, 9]
    assert ioac.tolist() == [[0] * 5, [0, 9, 6, 6, 0], [0, 7, 6, 0, 0], [0] * 5]


@pytest.mark.parametrize(("kind", "marks"), [("original", 2), ("stand-in", 0)])
def test_only_an_original_is_marked_where_it_differs(kind, marks):
    table = tables.thresholds("table_1", {"Lincoln": Sample("", PATCH, "dark", kind=kind)}, [6, 7])
    assert sum(isinstance(cell, Differs) for cell in tables.layout(table).to_numpy().flat) == marks


def test_a_slip_on_the_border_is_found_and_repaired_in_a_copy():
    image = np.array([[18, 18, 18], [17, 27, 16]], np.uint8)
    assert lincoln.suspects(image) == [(1, 1)]
    assert lincoln.repaired(image, (1, 1)).tolist() == [[18, 18, 18], [17, 17, 16]]
    assert image[1, 1] == 27


@pytest.mark.real_images
def test_the_repair_is_the_one_suspect_that_gives_the_printed_second_minimum():
    repairs = lincoln.single_repairs(fr.datasets.sample("lincoln"))
    assert repairs.query("second_minimum == 6").pixel.tolist() == [str(lincoln.SLIP)]


@pytest.mark.real_images
def test_the_account_takes_lincoln_as_transcribed():
    statuses = tables.account().set_index(["table", "row", "column"]).status
    assert statuses["table_1", "14", "Lincoln ioac"] == "close"  # exact only after the repair
    assert statuses["table_1", "16", "Lincoln ioac"] == "exact"
    assert statuses["table_1", "16", "Biplane ioac"] == "without an image"
