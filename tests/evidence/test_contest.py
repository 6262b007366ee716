"""The one test of a claim about quality, on made-up scores and on the papers' own rules."""

import numpy as np
import pytest

from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.claims import as_table, judge, module_of
from fuzzyrepro.evidence.contest import USUAL_CONTROLS, Contest, Score, decide, duels
from fuzzyrepro.evidence.controls import CONTROLS
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers import PAPERS

A, B, C = (Group(name, ()) for name in ("apples", "beans", "carrots"))
UP = np.arange(1.0, 21)
DOWN, LEVEL = -UP[:8] / 100, np.resize([1.0, -1], 20)
CONTESTS = [(paper, key) for paper in PAPERS for key in module_of(paper, "claims").CONTESTS]


def outcome(gaps, parts=None, rivals=("rival",), **options):
    """Our method has `gaps` on each group; a control and the rival have 0, and "strong" has 50."""

    def score(_, group, method):
        return gaps[group] if method == "ours" else 0 * gaps[group] + 50 * (method == "strong")

    parts = parts or {"": list(gaps)}
    return decide(Contest("ours", rivals, parts, Score("η", score), **options), Reading({}))


@pytest.mark.parametrize(
    ("gaps", "options", "verdict"),
    [
        ({A: UP, B: UP}, {}, "replicated"),
        ({A: UP, B: LEVEL}, {}, "replicated"),
        ({A: UP, B: UP, C: DOWN}, {}, "partly"),
        ({A: UP, B: UP, C: DOWN}, {"essential": [C]}, "not replicated"),
        ({A: UP, B: UP, C: DOWN}, {"essential": [A]}, "partly"),
        ({A: LEVEL, B: LEVEL}, {}, "inconclusive"),
        ({A: UP[:5]}, {}, "inconclusive"),
        ({A: 0 * UP}, {}, "inconclusive"),
        ({A: 0 * UP}, {"margin": 1}, "replicated"),
        ({A: -UP, B: -DOWN}, {}, "not replicated"),
        ({A: UP}, {"rivals": ["rival", "strong"]}, "not replicated"),
        ({A: UP, B: LEVEL}, {"parts": {"one": [A], "two": [B]}}, "inconclusive"),
        ({A: UP, B: -UP}, {"parts": {"": [A]}, "outside": lambda: [B]}, "replicated"),
    ],
)
def test_each_verdict(gaps, options, verdict):
    assert outcome(gaps, **options).decided == verdict


def test_a_finding_names_the_group_that_is_lost_and_a_control_that_passes():
    assert "clearly trails on carrots" in outcome({A: UP, B: UP, C: DOWN}).finding
    lenient = outcome({A: UP}, margin=1)
    assert lenient.controls == list(USUAL_CONTROLS) and "not needed" in lenient.finding


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "key"), CONTESTS)
def test_neither_the_coin_nor_a_random_threshold_passes_a_rule(paper, key):
    reading = module_of(paper, "readings").OURS.but(**CONTROLS)
    contest = module_of(paper, "claims").CONTESTS[key](groups.SEEN)
    assert duels(contest, reading, "coin")[0].verdict == "not replicated"
    assert duels(contest, reading, "random")[0].verdict in ("not replicated", "inconclusive")


def test_without_the_real_images_a_verdict_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path))
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    shapes = module_of("pal_ghosh", "shapes")
    monkeypatch.setattr(groups, "real", groups.real.__wrapped__)
    monkeypatch.setattr(shapes, "reduced", shapes.reduced.__wrapped__)
    monkeypatch.setattr(module_of("pal_ghosh", "claims"), "RULES", Untested())
    table = as_table(judge("pal_ghosh")).set_index("id")
    assert table.finding["PG9"].endswith("rests on synthetic scenes alone.")
    assert "substitute" not in table.data["PG9"] and table.central["PG9"]


class Untested(dict):
    def __missing__(self, key):
        return module_of("pal_ghosh", "claims").lacking("Not run")
