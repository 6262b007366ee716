"""Each method's inner working: a sentence, two pictures, and charts. Also what one pixel holds."""

from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.explorer.chart import Chart, histogram, over
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.explorer.panels import MAGENTA, YELLOW, class_panel, greys
from fuzzyrepro.explorer.raster import PanelLayer
from fuzzyrepro.explorer.viewer import Panel
from fuzzyrepro.fuzzy.membership import dark_ramp, pi_function, s_function, z_function
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.pal_ghosh import method as pal_ghosh
from fuzzyrepro.papers.swathi import method as swathi
from fuzzyrepro.papers.zhao import method as zhao
from fuzzyrepro.views.style import SKY

_RIDGES = 9


class View(NamedTuple):
    text: str
    panels: list[Panel]
    charts: dict[str, Chart]  # by title


def inside(outcome: StateOutcome) -> View:
    """The paper's own view; for any other method, one that needs only its Result."""
    found = outcome.found
    if len(found.histogram.counts) == 1:
        return View("There is only one level, so nothing was searched.", [_objects(outcome)], {})
    if outcome.parts:
        return _several_classes(outcome, outcome.parts)
    return _VIEWS.get(type(found.working), _any_method)(outcome)


def position(values: np.ndarray, level: float) -> int:
    """The last of the levels that lies at or below a threshold."""
    return max(int(np.count_nonzero(values <= level)) - 1, 0)


def reading(outcome: StateOutcome, x: int, y: int) -> str:
    """What the pointer reads out: position, value, threshold, membership and class."""
    result, parts, (height, width) = outcome.result, outcome.parts, outcome.image.shape
    if not (0 <= x < width and 0 <= y < height):
        return ""
    value, facts = outcome.image[y, x], [f"x {x}, y {y}"]
    facts.append("no data" if value is np.ma.masked else f"value {value.item():.8g}")
    outside = outcome.mask is not None and not outcome.mask[y, x]
    if outside or value is np.ma.masked or not np.isfinite(value):
        return " · ".join([*facts, "left out"])
    shown = parts or result
    if (seen := shown.image[y, x]) != value:
        facts.append(f"filtered {seen.item():.8g}")
    level = int(np.searchsorted(shown.histogram.grid.values[:-1], seen))
    if parts:
        label = parts.labels[y, x]
        if parts.grades is not None:
            facts.append(f"membership {parts.grades[label, level]:.2f}")
        return " · ".join([*facts, f"class {label}"])
    limit = result.threshold[y, x].item() if np.ndim(result.threshold) else result.threshold
    facts.append(f"threshold {limit:.8g}")
    if (grades := _grades(outcome)) is not None:
        facts.append(f"membership {grades[level]:.2f}")
    elif result.membership is not None:
        facts.append(f"membership {result.membership[y, x]:.2f}")
    return " · ".join([*facts, "object" if result.binary[y, x] else "background"])


def _grades(outcome: StateOutcome) -> np.ndarray | None:
    """Each level's grade in the objects, for the methods that have one at any threshold."""
    working, levels = outcome.found.working, outcome.found.histogram
    place = position(levels.grid.values, outcome.level)
    if len(levels.counts) == 1:
        return None
    if isinstance(working, pal_ghosh.Planes):
        bright = working.bright[place]
    elif isinstance(working, dutta.ClassMeans):
        split = min(place, len(levels.counts) - 2)
        bright = dutta.bright_grades(levels, split, working.rounded_means)
    else:
        return None
    return bright if levels.bright else 1 - bright


# One view for each kind of `working`


def _pal_ghosh(outcome: StateOutcome) -> View:
    measure = outcome.found.working.measure.replace("ioac", "index of area coverage")
    text = (
        "An S function slides along the levels, and each cross-over makes a fuzzy plane. The "
        f"threshold is the lowest interior minimum of that plane's {measure}."
    )
    return _fuzzy_set(outcome, text)


def _dutta(outcome: StateOutcome) -> View:
    text = "A level belongs to its class the more, the nearer it is to the class's mean. "
    view = _fuzzy_set(outcome, f"{text}The least fuzzy split wins.")
    if not outcome.found.working.filtered:
        return view
    before = Panel("Before filtering", [greys(outcome)])
    after = Panel("After filtering", [greys(outcome, outcome.found.image)])
    text = f"The fuzzy filter comes first; zoom in to see what it does. {view.text}"
    return View(text, [before, after], view.charts)


def _zhao(outcome: StateOutcome) -> View:
    found, working = outcome.found, outcome.found.working
    if working.ramp is None:
        return _any_method(outcome)
    dark = dark_ramp(np.arange(len(working.counts)), *working.ramp)
    ramp = histogram(outcome, working.counts).line(dark, "first", "dark")
    ramp.line(1 - dark, "second", "bright").rule(outcome.level)
    if working.tree is None:
        text = "The ramp that brings the dark share closest to ½ wins; the threshold is its middle."
        return View(text, _plane_and_ambiguity(found.membership), {"Fuzzy partition": ramp})
    text = "Blocks split until they are homogeneous or small. The histogram of the heterogeneous "
    if np.ndim(found.threshold):
        text += "blocks gives the others their threshold. Each heterogeneous pixel takes one from "
        text, second = f"{text}its own window.", _surface(outcome)
    else:
        text += "blocks gives the threshold: the middle of a ramp that halves it."
        second = _fuzzy_plane(found.membership)
    return View(text, [_quadtree(outcome), second], {"Heterogeneous histogram": ramp})


def _swathi(outcome: StateOutcome) -> View:
    found, levels = outcome.found, outcome.found.histogram
    counts, values = found.working.counts, levels.grid.values
    text = "Pixels are counted by level and by how many neighbours m are like them. The split "
    text += "with the most entropy wins, and edges (low m) weigh most."
    ridges = over(levels)
    charts = {"GLSC histogram": ridges}
    if ends := found.working.region:
        every = np.arange(len(values))
        start, end = np.interp(ends, every, values)
        ridges.band(start, end, "fuzzy region")
        shapes = histogram(outcome).line(z_function(every, *ends), "first", "z")
        shapes.line(pi_function(every, *ends), "third", "π")
        shapes.line(s_function(every, *ends), "second", "s")
        charts["Fuzzy region"] = shapes.rule(outcome.level)
        panels = _plane_and_ambiguity(found.membership)
    else:
        weights = swathi.column_weights(counts)
        key = f"from {weights[0]:.2g} down to {weights[-1]:.2g}"
        curve = Chart(np.arange(1, len(weights) + 1))
        charts["Weight of each m"] = curve.line(weights / weights[0], "first", key)
        panels = [_objects(outcome), _close_calls(outcome)]
    _add_ridges(ridges, counts)
    ridges.rule(outcome.level)
    return View(text, panels, charts)


def _any_method(outcome: StateOutcome) -> View:
    result, levels = outcome.result, outcome.found.histogram
    if np.ndim(result.threshold):
        rows = range(len(result.image))[levels.box[0]]
        row, (black, white) = rows[len(rows) // 2], outcome.state.black_and_white
        chart = Chart(np.arange(result.image.shape[1]))
        lines = (result.image, "own", "image"), (result.threshold, "chosen", "threshold")
        for plane, kind, key in lines:
            heights = (plane[row].astype(float) - black) / (white - black or 1)
            chart.line(np.clip(heights, 0, 1), f"{kind} solid", key)
        text = "Each pixel has its own threshold. The slider lifts or lowers the whole surface."
        return View(text, [_surface(outcome), _close_calls(outcome)], {f"Along row {row}": chart})
    shares = np.cumsum(levels.counts) / levels.counts.sum()
    chart = histogram(outcome).line(shares, "first", "share at or below").rule(outcome.level)
    dark = shares[position(levels.grid.values, outcome.level)]
    text = f"The split leaves {dark:.1%} of the pixels dark and {1 - dark:.1%} bright."
    return View(text, [_objects(outcome), _close_calls(outcome)], {"Cumulative histogram": chart})


def _several_classes(outcome: StateOutcome, parts: Classes) -> View:
    text = "A pixel's class is the number of thresholds below it. "
    if parts.grades is None or (planes := parts.membership) is None:
        return View(f"{text}This method gives no memberships.", [class_panel(outcome, parts)], {})
    chart = histogram(outcome)
    for grades, kind in zip(parts.grades, cycle(["first", "second", "third"])):
        chart.line(grades, kind)
    panels = [replace(_fuzzy_plane(plane), title=f"Class {k}") for k, plane in enumerate(planes)]
    text += "Each picture shows the membership in one class."
    return View(text, panels, {"Membership functions": chart})


_VIEWS = {
    pal_ghosh.Planes: _pal_ghosh,
    dutta.ClassMeans: _dutta,
    zhao.Partition: _zhao,
    swathi.Correlation: _swathi,
}

# The parts of a view


def _fuzzy_set(outcome: StateOutcome, text: str) -> View:
    grades = np.asarray(_grades(outcome))
    chart = histogram(outcome).line(grades, "second", "grade in the objects").rule(outcome.level)
    plane = outcome.found.histogram.plane(grades.astype(np.float32))
    return View(text, _plane_and_ambiguity(plane), {"Membership function": chart})


def _fuzzy_plane(plane: np.ndarray | None) -> Panel:
    return Panel("Fuzzy plane", [PanelLayer(np.asarray(plane))], "0 is black, 1 is white")


def _plane_and_ambiguity(plane: np.ndarray | None) -> list[Panel]:
    layer = PanelLayer(abs(np.asarray(plane) - 0.5), colour="cividis", low=0.5, high=0)
    return [_fuzzy_plane(plane), Panel("Ambiguity", [layer], "yellow near ½")]


def _surface(outcome: StateOutcome) -> Panel:
    limits = outcome.result.threshold
    inside = limits[outcome.found.histogram.box]
    low, high = float(np.nanmin(inside)), float(np.nanmax(inside))
    layer = PanelLayer(limits, colour="cividis", low=low, high=high)
    return Panel("Threshold surface", [layer], f"{low:.4g} (blue) to {high:.4g}")


def _close_calls(outcome: StateOutcome) -> Panel:
    """The pixels that a small change of threshold would turn."""
    black, white = outcome.state.black_and_white
    with np.errstate(all="ignore"):
        distance = abs(np.subtract(outcome.result.image, outcome.result.threshold, dtype=float))
    layer = PanelLayer(distance, colour="cividis", low=(white - black) / 10, high=0)
    return Panel("Close calls", [layer], "yellow near the threshold")


def _objects(outcome: StateOutcome) -> Panel:
    return Panel("Objects", [greys(outcome), PanelLayer(outcome.result.binary, "fill", MAGENTA)])


def _quadtree(outcome: StateOutcome) -> Panel:
    tree, levels = outcome.found.working.tree, outcome.found.histogram
    leaves = tree.painted(np.arange(len(tree.blocks), dtype=np.int32))
    borders = np.zeros(leaves.shape, bool)
    borders[1:] = leaves[1:] != leaves[:-1]
    borders[:, 1:] |= leaves[:, 1:] != leaves[:, :-1]
    layers = [
        greys(outcome),
        PanelLayer(levels.place(tree.painted(~tree.heterogeneous), False), "fill", SKY),
        PanelLayer(levels.place(borders, False), "fill", YELLOW),
    ]
    return Panel("Quadtree", layers, f"{len(tree.blocks):,} blocks", {"homogeneous": SKY})


def _add_ridges(chart: Chart, counts: np.ndarray) -> None:
    """A ridge for each m, or for each band of them, on a square-root scale."""
    bands = np.array_split(np.arange(counts.shape[1]), min(counts.shape[1], _RIDGES))
    ridges = np.sqrt([counts[:, band].sum(axis=1) for band in bands])
    rise = 1 / (len(bands) + 1)
    for number, ridge in enumerate(ridges):
        chart.line(rise * (number + 2 * ridge / max(ridges.max(), 1)), "first thin")
    for number in {0, len(bands) - 1}:
        chart.label(rise * number + rise / 4, f"m = {bands[number][-1 if number else 0] + 1}")
    chart.key("first", "√ count")
