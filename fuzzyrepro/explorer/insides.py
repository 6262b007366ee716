"""Each method's inner working, as three panels and a sentence."""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.explorer import raster
from fuzzyrepro.explorer.chart import Chart, histogram, over
from fuzzyrepro.explorer.state import Outcome
from fuzzyrepro.fuzzy.membership import dark_ramp, pi_function, s_function, z_function
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.pal_ghosh import method as pal_ghosh
from fuzzyrepro.papers.swathi import method as swathi
from fuzzyrepro.papers.zhao import method as zhao

_DETAIL = 96  # pixels: a filter's work cannot be seen in a reduced picture
_RIDGES = 9


class Panel(NamedTuple):
    title: str
    content: bytes | str  # a PNG, or a chart's HTML


View = tuple[str, list[Panel]]


def inside(outcome: Outcome) -> View:
    """The paper's own view; for any other method, one that needs only its Result."""
    found = outcome.found
    if len(found.histogram.counts) == 1:
        return "There is only one level, so nothing was searched.", [Panel("", "")] * 3
    if view := _VIEWS.get(type(found.working)):
        return view(outcome)
    return _local(outcome) if np.ndim(found.threshold) else _classes(outcome)


def position(values: np.ndarray, level: float) -> int:
    """The last of the levels that lies at or below a threshold."""
    return max(int(np.count_nonzero(values <= level)) - 1, 0)


def _pal_ghosh(outcome: Outcome) -> View:
    levels = outcome.found.histogram
    bright = outcome.found.working.bright[position(levels.grid.values, outcome.level)]
    measure = outcome.found.working.measure.replace("ioac", "index of area coverage")
    text = (
        "An S function slides along the levels, and each cross-over makes a fuzzy plane. The "
        f"threshold is the lowest interior minimum of that plane's {measure}."
    )
    return text, _fuzzy_set(outcome, bright)


def _huang(outcome: Outcome) -> View:
    levels = outcome.found.histogram
    split = min(position(levels.grid.values, outcome.level), len(levels.counts) - 2)
    bright = dutta.bright_grades(levels, split, outcome.found.working.rounded_means)
    text = "A level belongs to its class the more, the nearer it is to the class's mean. "
    text += "The least fuzzy split wins."
    return text, _fuzzy_set(outcome, bright)


def _dutta(outcome: Outcome) -> View:
    if not outcome.found.working.filtered:
        return _huang(outcome)
    text, (_, function, _) = _huang(outcome)
    starts = [max(side - _DETAIL, 0) // 2 for side in outcome.image.shape]
    centre = tuple(slice(start, start + _DETAIL) for start in starts)
    before, after = (
        raster.grey(image[centre], *outcome.state.source.black_and_white)
        for image in (outcome.image, outcome.found.image)
    )
    panels = [Panel("Centre, before filtering", before), function]
    return f"The fuzzy filter comes first. {text}", [
        *panels,
        Panel("Centre, after filtering", after),
    ]


def _zhao(outcome: Outcome) -> View:
    found, levels = outcome.found, outcome.found.histogram
    if found.working.ramp is None:
        return _local(outcome) if np.ndim(found.threshold) else _classes(outcome)
    if (tree := found.working.tree) is None:
        return _partition(outcome)
    codes, counts, heterogeneous = (
        levels.encode(),
        found.working.counts,
        tree.painted(tree.heterogeneous),
    )
    chart = over(levels).bars(counts)
    picture = _quadtree(raster.shades(codes, 0, len(levels.counts) - 1), tree.blocks, heterogeneous)
    panels = [Panel("Quadtree", picture), _ramp(outcome, chart, counts, "Heterogeneous histogram")]
    text = "Blocks split until they are calm (blue) or small. The histogram of the rest gives the "
    if np.ndim(found.threshold):
        text += "calm blocks their threshold; each other pixel takes one from its own window."
        return text, [*panels, _surface(outcome)]
    return f"{text}threshold: the middle of a ramp that halves it.", [*panels, _own_plane(outcome)]


def _partition(outcome: Outcome) -> View:
    ramp = _ramp(outcome, histogram(outcome), outcome.found.histogram.counts, "Fuzzy partition")
    text = "The ramp that brings the dark share closest to ½ wins; the threshold is its middle."
    return text, [_own_plane(outcome), ramp, _ambiguity(np.asarray(outcome.found.membership))]


def _glsc(outcome: Outcome) -> View:
    found, levels = outcome.found, outcome.found.histogram
    counts = found.working.counts
    text = "Pixels are counted by level and by how many neighbours m are like them. The split "
    text += "with the most entropy wins, and edges (low m) weigh most."
    chart, values = over(levels), levels.grid.values
    if ends := found.working.region:
        every = np.arange(len(values))
        start, end = np.interp(ends, every, values)
        chart.band(start, end, "fuzzy region")
        shapes = histogram(outcome).line(z_function(every, *ends), "first", "z")
        shapes.line(pi_function(every, *ends), "third", "π")
        shapes.line(s_function(every, *ends), "second", "s").rule(outcome.level)
        left, right = Panel("Fuzzy region", shapes.html()), _own_plane(outcome)
    else:
        weights = swathi.weights(counts.shape[1])
        key = f"from {weights[0]:.2g} down to {weights[-1]:.2g}"
        curve = Chart(np.arange(1, len(weights) + 1)).line(weights / weights[0], "first", key)
        left, right = Panel("Weight of each m", curve.html()), _class_picture(outcome)
    return text, [left, Panel("GLSC histogram", _ridges(chart, counts, outcome.level)), right]


def _local(outcome: Outcome) -> View:
    image = outcome.result.image
    limits = outcome.result.threshold
    row, (low, high) = len(image) // 2, outcome.state.source.black_and_white
    chart = Chart(np.arange(image.shape[1]))
    for plane, kind, key in (image, "own", "image"), (limits, "chosen", "threshold"):
        heights = (plane[row].astype(float) - low) / (high - low or 1)
        chart.line(np.clip(heights, 0, 1), f"{kind} solid", key)
    text = "Each pixel has its own threshold. The slider lifts or lowers the whole surface."
    panels = [_margin(outcome), Panel("Along the middle row", chart.html())]
    return text, [*panels, _surface(outcome)]


def _classes(outcome: Outcome) -> View:
    levels = outcome.found.histogram
    shares = np.cumsum(levels.counts) / levels.counts.sum()
    chart = histogram(outcome).line(shares, "first", "share at or below").rule(outcome.level)
    dark = shares[position(levels.grid.values, outcome.level)]
    text = f"The split leaves {dark:.1%} of the pixels dark and {1 - dark:.1%} bright."
    middle = Panel("Cumulative histogram", chart.html())
    return text, [_class_picture(outcome), middle, _margin(outcome)]


def _fuzzy_set(outcome: Outcome, bright: np.ndarray) -> list[Panel]:
    levels = outcome.found.histogram
    grades = bright if levels.bright else 1 - bright
    chart = histogram(outcome).line(grades, "second", "grade in the objects").rule(outcome.level)
    plane = levels.plane(grades.astype(np.float32))
    function = Panel("Membership function", chart.html())
    return [Panel("Fuzzy plane", raster.grey(plane)), function, _ambiguity(plane)]


def _own_plane(outcome: Outcome) -> Panel:
    return Panel("Fuzzy plane", raster.grey(np.asarray(outcome.found.membership)))


def _ambiguity(plane: np.ndarray) -> Panel:
    return Panel("Ambiguity, in yellow", raster.coloured(abs(plane - 0.5), 0.5, 0))


def _ramp(outcome: Outcome, chart: Chart, counts: np.ndarray, title: str) -> Panel:
    dark = dark_ramp(np.arange(len(counts)), *outcome.found.working.ramp)
    chart.line(dark, "first", "dark").line(1 - dark, "second", "bright").rule(outcome.level)
    return Panel(title, chart.html())


def _surface(outcome: Outcome) -> Panel:
    limits = outcome.result.threshold
    low, high = float(np.nanmin(limits)), float(np.nanmax(limits))
    return Panel(f"Surface, {low:.4g} to {high:.4g}", raster.coloured(limits, low, high))


def _margin(outcome: Outcome) -> Panel:
    """The pixels that a small change of threshold would turn."""
    low, high = outcome.state.source.black_and_white
    with np.errstate(all="ignore"):
        distance = abs(np.subtract(outcome.result.image, outcome.result.threshold, dtype=float))
    return Panel("Close calls, in yellow", raster.coloured(distance, (high - low) / 10, 0))


def _class_picture(outcome: Outcome) -> Panel:
    greys = raster.shades(outcome.result.image, *outcome.state.source.black_and_white)
    return Panel("Objects, in blue", raster.tinted(greys, outcome.result.binary))


def _quadtree(greys: np.ndarray, blocks: np.ndarray, heterogeneous: np.ndarray) -> bytes:
    corners = (blocks * np.tile(np.divide(greys.shape, heterogeneous.shape), 2)).astype(int)
    visible = (corners[:, 2:] - corners[:, :2]).min(axis=1) > 3
    lines = np.zeros(greys.shape, bool)
    for top, left, bottom, right in corners[visible].tolist():
        lines[top, left:right] = lines[top:bottom, left] = True
    return raster.tinted(greys, ~heterogeneous, lines)


def _ridges(chart: Chart, counts: np.ndarray, level: float) -> str:
    """A ridge for each m, or for each band of them, on a square-root scale."""
    bands = np.array_split(np.arange(counts.shape[1]), min(counts.shape[1], _RIDGES))
    ridges = np.sqrt([counts[:, band].sum(axis=1) for band in bands])
    rise = 1 / (len(bands) + 1)
    for number, ridge in enumerate(ridges):
        chart.line(rise * (number + 2 * ridge / max(ridges.max(), 1)), "first thin")
    for number in {0, len(bands) - 1}:
        chart.label(rise * number + rise / 4, f"m = {bands[number][-1 if number else 0] + 1}")
    return chart.key("first", "√ count").rule(level).html()


_VIEWS = {
    pal_ghosh.Planes: _pal_ghosh,
    dutta.Classes: _dutta,
    zhao.Partition: _zhao,
    swathi.Correlation: _glsc,
}
