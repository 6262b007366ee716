"""The tab Sweep."""

import threading

import numpy as np
import pandas as pd
import pytest
from driving import SMALL, SMALL_TRUTH, draw_region, error, explore, text

import fuzzyrepro as fr
from fuzzyrepro.explorer import state


def sweeping(method, rival="", **given):
    app = explore(method=method, **given)
    app._tabs.tab.value = state.SWEEP
    app._tabs.rival.value = rival
    return app, app._tabs.sweep


def finished(tab):
    table = tab.sweep.table(wait=True)
    tab.table._handle_custom_msg({}, [])
    return table


@pytest.mark.slow
@pytest.mark.parametrize("method", fr.METHODS)
def test_every_numeric_parameter_has_values_that_run(method):
    app, tab = sweeping(method, image=SMALL[:32, :32])
    names = [k for k, each in fr.METHODS[method].parameters.items() if each.kind in (int, float)]
    assert ("no numeric parameter" in tab.table.html) == (not names)
    for name in names:
        tab.parameter.value = name
        levels = finished(tab)[method, "t"]
        assert error(app) is None and len(levels) >= 4 and "failed" not in set(levels)
        assert "nan" not in tab.curves.value + tab.table.html and not tab.table.pending


def test_the_rows_are_the_librarys_within_the_region_and_a_rival_is_a_level_line():
    app, tab = sweeping("ioac", "kapur", truth=SMALL_TRUTH)
    draw_region(app, 5, 40, 10, 50)
    tab.values.value = "40 20, 40"
    image, truth, table = SMALL[5:40, 10:50], SMALL_TRUTH[5:40, 10:50], finished(tab)
    for window, row in zip([20, 40], table["ioac"].to_dict("records"), strict=True):
        found = fr.ioac(image, window=window)
        assert row["t"] == str(found.threshold)
        assert row["other optima"].split()[:4] == list(map(str, found.optima[1:5]))
        assert row["black %"] == pytest.approx(100 * np.mean(image <= found.threshold))
        assert row["η"] == pytest.approx(100 * np.mean(found.binary == truth))
    assert set(table["kapur", "t"]) == {str(fr.kapur(image).threshold)}
    tab.table._handle_custom_msg({"row": 1}, [])
    assert (app.result.parameters["window"], tab.table.current) == (40, 1)


def test_a_slow_sweep_leaves_the_controls_alive_and_a_failure_is_a_row(monkeypatch):
    gate, asked = threading.Event(), []

    def slow(image, level: int = 99):
        asked.append(level)
        if level != 99 and gate.wait(60) and level == 2:
            raise RuntimeError("<no> 100%")
        return level

    monkeypatch.setitem(fr.METHODS, "slow", None)  # so that it is removed afterwards
    fr.register(slow)
    app, tab = sweeping("slow")
    tab.values.value = "1, 2"
    app._histogram.number.value = 50
    assert app.result.threshold == 50 and tab.table.pending
    gate.set()
    app._tabs.saves["sweep"].click()
    assert len(set(asked) - {1, 2, 99}) <= 1  # the rest of the first sweep was called off
    table = pd.read_csv("explored_sweep.csv")
    assert table["slow t"].tolist() == ["1", "failed"] and "<no>" in table["slow notes"][1]
    assert set(table.image) == {"your array"}
    assert "explored_sweep.tex" in text(app._message)
    finished(tab)
    assert "&lt;no&gt;" in tab.table.html


@pytest.mark.parametrize(("typed", "cause"), [("3, x", "must be numbers"), ("3, 4", "odd number")])
def test_bad_values_are_explained(typed, cause):
    app, tab = sweeping("dutta")
    before, tab.values.value = tab.values.value, typed
    assert cause in error(app) and tab.values.value == before


@pytest.mark.real_images
def test_printed_values_stand_only_beside_the_papers_own_image():
    app, tab = sweeping("ioac", image="lincoln")
    assert finished(tab)["ioac", "printed"].tolist() == ["11* 23"] * 5 + ["11*"]
    app._damage.controls["noise"].field.value = 1
    assert ("ioac", "printed") not in finished(tab)
