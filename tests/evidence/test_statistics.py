"""The one test of a lead, against a case worked by hand, SciPy, and the plain definition."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import wilcoxon

from fuzzyrepro.evidence.statistics import Lead, holm, p_value


def averages(gaps):
    return np.sort([(a + b) / 2 for a, b in combinations_with_replacement(gaps, 2)])


def test_a_case_worked_by_hand():
    # The 28 averages of −2, 1, 2, 3, 4, 6, 10 begin −2, −0.5, 0 and end 7, 8, 10; the 14th is 3 and
    # the 15th 3.5. Of the 128 choices of signs, 3 have a rank sum below 3 (2.3%), and 5 below 4.
    lead = Lead.of([-2, 1, 2, 3, 4, 6, 10], np.zeros(7))
    assert (lead.lead, lead.low, lead.high) == (3.25, 0, 7)
    assert (lead.wins, lead.losses, lead.clear) == (6, 1, False)
    assert lead.mean == pytest.approx(24 / 7)


@given(st.lists(st.integers(-400, 400), min_size=1, max_size=30))
def test_the_lead_is_the_median_of_all_pairwise_averages(quarters):
    gaps = np.array(quarters) / 4
    lead, mirrored = Lead.of(gaps, 0 * gaps), Lead.of(0 * gaps, gaps)
    assert lead.lead == np.median(averages(gaps))
    assert np.isnan(lead.low) == (len(gaps) < 6)
    np.testing.assert_array_equal([lead.low, lead.high], [-mirrored.high, -mirrored.low])


@pytest.mark.parametrize("count", [6, 7, 12, 25, 50, 400])
def test_the_interval_holds_the_shifts_that_scipy_does_not_reject(count):
    gaps = np.random.default_rng(count).normal(1, 3, count)
    lead, method = Lead.of(gaps, 0 * gaps), "exact" if count <= 50 else "approx"
    for end, outward in (lead.low, -1e-7), (lead.high, 1e-7):
        outside, inside = (
            wilcoxon(gaps - end - step, method=method, correction=True).pvalue
            for step in (outward, -outward)
        )
        assert outside <= 0.05 < inside


def test_rounding_is_no_lead_and_ties_have_no_p():
    ours, theirs = np.full(30, 0.1 + 0.2), np.full(30, 0.3)
    assert not Lead.of(ours, theirs).clear
    assert p_value(ours, theirs) == 1


def test_twenty_thousand_images_need_no_list_of_their_pairs():
    gaps = np.random.default_rng(0).normal(0.5, 2, 20_000)
    lead = Lead.of(gaps, 0 * gaps)
    # For normal data, the estimate has the standard error σ / √(0.955 n).
    assert lead.high - lead.low == pytest.approx(2 * 1.96 * 2 / np.sqrt(0.955 * 20_000), rel=0.05)
    assert lead.low < 0.5 < lead.high


def test_holms_correction_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
