from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage, stats

import fuzzyrepro as fr
from fuzzyrepro.evidence import groups, printed, statistics
from fuzzyrepro.evidence.checks import Check, nearly_all
from fuzzyrepro.evidence.claims import Finding, module_of, read_claims
from fuzzyrepro.evidence.trials import Reading, f_by_threshold
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers import PAPERS
from fuzzyrepro.papers.dutta.readings import other_filter
from fuzzyrepro.papers.pal_ghosh import tables as pal_ghosh
from fuzzyrepro.papers.swathi import tables as swathi
from fuzzyrepro.resources import DATA

DEFAULT = Reading.of(fr.otsu, fr.pun)
ALTERNATIVES = [
    (paper, name) for paper in PAPERS for name in module_of(paper, "readings").ALTERNATIVES
]


def test_all_152_printed_numbers_are_there():
    cells = pd.read_csv(DATA / "printed.csv")
    assert Counter(cells.paper) == {"pal_ghosh": 8 + 34, "zhao": 15, "swathi": 95}
    assert printed.table("swathi", "table_2").loc["Coins", "kapur"] == "81.18"


@pytest.mark.parametrize("paper", PAPERS)
def test_each_claim_has_code_for_its_rule(paper):
    claims, code = read_claims(paper), module_of(paper, "claims")
    assert sorted(claims) == sorted([*code.RULES, *code.CONTESTS])
    (central,) = (key for key, claim in claims.items() if claim.get("central"))
    assert central in code.CONTESTS


@pytest.mark.parametrize(
    ("kind", "held", "verdict"),
    [
        ("experiment", [], "not testable"),
        ("experiment", [1, 1], "replicated"),
        ("experiment", [0, 1], "partly"),
        ("experiment", [0], "not replicated"),
        ("description", [1, 1], "holds"),
        ("description", [0, 1], "holds in part"),
        ("mathematics", [1, 1], "holds"),
        ("mathematics", [1, 1, 0], "refuted"),
        ("arithmetic", [1], "adds up"),
        ("arithmetic", [0, 1], "does not add up"),
    ],
)
def test_checks_make_the_verdict_and_stress_tests_do_not(kind, held, verdict):
    checks = [Check("", bool(holds), "", []) for holds in held]
    beside = [Check("", holds, "", []) for holds in (True, False)]
    assert Finding("X1", "", "", "", "", kind, checks=checks, beside=beside).verdict == verdict


def test_the_account_holds_every_number_once_and_no_other():
    found = printed.account("pal_ghosh", {("example_1", "area", "value"): ("4.1", "exact")})
    assert Counter(found.status) == {"exact": 1, "without an image": 41}
    with pytest.raises(ValueError, match="prints no number"):
        printed.account("zhao", {("example_1", "area", "value"): ("4.1", "exact")})


def test_nearly_all_is_nine_in_ten():
    group = groups.scenes("disc", small=True)
    assert nearly_all(group, [1] * 9 + [0]).holds and not nearly_all(group, [1] * 8 + [0]).holds


def test_the_interval_agrees_with_scipy():
    values = np.random.default_rng(1).normal(50, 10, 30)
    peer = stats.bootstrap([values], np.mean, method="percentile", random_state=2)
    assert statistics.interval(values)[1:] == pytest.approx(peer.confidence_interval, abs=0.4)


def test_differences_are_paired():
    table = pd.DataFrame({"image": [*"aabb"], "method": [*"xyxy"], "eta": [10, 12, 90, 92]})
    assert statistics.means(table, "eta", against="x").loc["y"].tolist() == [2, 2, 2, 0]


@pytest.mark.parametrize("recipe", ["blobs", "strokes"])
def test_quick_scores_agree_with_score(recipe):
    sample = groups.scenes(recipe).samples[0]
    result = DEFAULT.run(sample, "otsu")
    scores = fr.score(result.binary, sample.truth)
    assert f_by_threshold(sample)[result.threshold] == pytest.approx(scores["f_measure"])
    trial = DEFAULT.trials(groups.scenes(recipe), "otsu").iloc[0]
    assert [trial.eta, trial.f_measure] == pytest.approx([scores["eta"], scores["f_measure"]])


def test_the_other_filter_against_its_formula():
    def literal(x):
        weights = np.exp(-0.5 * (x - x.mean()) ** 2 / x.var(ddof=1)) if x.std() else np.ones(9)
        return np.floor(np.average(x, weights=weights) + 1e-3)

    image = fr.datasets.load("camera")[200:235, 200:220]
    expected = ndimage.generic_filter(image.astype(float), literal, 3, mode="constant")
    np.testing.assert_array_equal(other_filter(image), expected)


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "name"), ALTERNATIVES)
def test_each_alternative_differs_from_our_reading(paper, name):
    readings = module_of(paper, "readings")
    ours, other = readings.OURS, readings.ALTERNATIVES[name]
    pictures = [
        fr.datasets.load(f"skimage/{name}")[::2, ::2] for name in ("coins", "moon", "brick")
    ]
    pictures += [sample.image for sample in groups.scenes("bar", small=True).samples]
    pictures += [s.image for r in ("multimodal", "bimodal") for s in groups.scenes(r).samples[:3]]
    group = groups.Group(
        "", tuple(Sample("", each, "bright", each > each.mean()) for each in pictures)
    )
    differences = (
        other.trials(group, method)[score] != ours.trials(group, method)[score]
        for method in other.differing_from(ours) or list(ours.methods)[:1]
        for score in ("eta", "f_measure", "searched")
    )
    assert other.edge_scale != ours.edge_scale or any(each.any() for each in differences)


def test_a_stand_in_confirms_no_printed_number():
    table = pal_ghosh.thresholds(
        "table_1", pal_ghosh.load_images({"Lincoln": "synthetic/disc"}), [6, 7]
    )
    assert table.comparison.tolist() == ["none: not the original", "not printed"]


@pytest.mark.real_images
def test_the_consistency_test_against_the_reference_values():
    table = swathi.consistency(printed.load_images({"Coins": "coins", "Camera man": "cameraman"}))
    found = table[["differ", "at_least", "at_most"]].round(1).to_numpy().tolist()
    assert found == [[2.5, 16.7, 21.0], [71.6, 6.9, 23.7]] and not table.consistent.any()
