"""Charts as inline SVG, which stretches with its panel and takes the theme's colours."""

from html import escape

import numpy as np
from matplotlib.ticker import MaxNLocator

from fuzzyrepro.core.levels import Levels
from fuzzyrepro.explorer.outcome import StateOutcome, own_level

MOST_POINTS = 512
MOST_OPTIMA = 200


class Chart:
    """Marks over a row of values, evenly spaced. Heights run from 0 to 1."""

    def __init__(self, values: np.ndarray, shown: slice = slice(None)) -> None:
        self._values, self._shown = values[shown].astype(float), shown
        self._shapes: list[str] = []  # stretched
        self._marks: list[str] = []  # placed in percent, and so never distorted
        self._keys: list[str] = []

    def bars(self, counts: np.ndarray, logarithmic: bool) -> "Chart":
        """A count per value."""
        counts = counts[self._shown]
        starts = np.arange(0, len(counts), -(-len(counts) // 256))
        edges = np.append(starts, len(counts))
        means = np.add.reduceat(counts, starts) / np.diff(edges)
        heights = np.log1p(means) if logarithmic else means
        heights = heights / (heights.max() or 1)
        xs = np.clip((edges - 0.5) / max(len(counts) - 1, 1), 0, 1).repeat(2)
        return self._path(xs, np.concatenate([[0], heights.repeat(2), [0]]), "bars")

    def line(self, heights: np.ndarray, kind: str, key: str = "") -> "Chart":
        """A height per value, from the first on; NaN leaves a gap."""
        heights = heights[self._shown]
        places = np.arange(0, len(heights), -(-len(heights) // MOST_POINTS) or 1)
        xs = places / max(len(self._values) - 1, 1)
        return self._path(xs, heights[places], f"line {kind}").key(kind, key)

    def band(self, start: float, end: float, key: str) -> "Chart":
        left, right = self._percent(start), self._percent(end)
        self._shapes.append(f'<path class="band" d="M{left} 0H{right}V100H{left}z"/>')
        return self.key("region", key)

    def rule(self, value: float, kind: str = "chosen") -> "Chart":
        self._shapes.append(f'<path class="line {kind}" d="M{self._percent(value)} 0V100"/>')
        return self

    def dot(self, value: float, height: float, kind: str) -> "Chart":
        place = f'cx="{self._percent(value)}%" cy="{100 - 99 * height:.1f}%"'
        tip = f"<title>{value:.8g}</title>"
        self._marks.append(f'<circle class="{kind}" {place} r="3.5">{tip}</circle>')
        return self

    def label(self, height: float, text: str) -> "Chart":
        self._marks.append(f'<text y="{100 - 100 * height:.1f}%" dy="-2">{escape(text)}</text>')
        return self

    def key(self, kind: str, text: str) -> "Chart":
        if text:
            self._keys.append(f'<span class="fr-key {kind}">{escape(text)}</span>')
        return self

    def html(self) -> str:
        ticks = "".join(
            f'<text class="tick" x="{self._percent(tick)}%" y="100%" dy="13">{tick:.6g}</text>'
            for tick in self._ticks()
        )
        return (
            f'<div class="fr-chart"><div class="fr-keys">{"".join(self._keys)}</div>'
            '<svg role="img"><svg viewBox="0 -1 100 101" preserveAspectRatio="none">'
            f"{''.join(self._shapes)}</svg>{''.join(self._marks)}{ticks}</svg></div>"
        )

    def _percent(self, value: float) -> str:
        return f"{np.interp(value, self._values, np.linspace(0, 100, len(self._values))):.2f}"

    def _ticks(self) -> np.ndarray:
        low, high = self._values[[0, -1]]
        if len(self._values) > 4:  # the end bins may hold far-off pixels
            inner = self._values[[1, 2, -3, -2]]
            low, high = max(low, 2 * inner[0] - inner[1]), min(high, 2 * inner[3] - inner[2])
        if not 0 < high / 2 - low / 2 < 1e300:
            return np.array([low])
        most = 5 if len(f"{high:.4g}") <= 3 else 3
        ticks = MaxNLocator(most, steps=[1, 2, 5, 10], integer=high - low > 1).tick_values(
            low, high
        )
        return np.array([tick for tick in ticks if low <= tick <= high])

    def _path(self, xs: np.ndarray, heights: np.ndarray, kind: str) -> "Chart":
        drawn = np.isfinite(heights)
        starts = drawn & ~np.append(False, drawn[:-1])
        points = np.column_stack([100 * xs, 100 - 100 * heights])[drawn]
        template = "".join(np.where(starts[drawn], "M%.2f %.2f", "L%.2f %.2f").tolist())
        path = template % tuple(points.ravel().tolist())
        self._shapes.append(f'<path class="{kind}" d="{path}"/>')
        return self


def over(levels: Levels) -> Chart:
    return Chart(levels.grid.values, levels.bulk)


def histogram(outcome: StateOutcome, counts: np.ndarray | None = None) -> Chart:
    """The image's histogram, or other `counts` of its levels."""
    levels = (outcome.parts or outcome.found).histogram
    return over(levels).bars(levels.counts if counts is None else counts, outcome.state.logarithmic)


def criterion(outcome: StateOutcome) -> str:
    """The histogram, the curve that was searched, its optima, and the threshold in force."""
    if outcome.parts:
        chart = histogram(outcome).key("chosen", "thresholds")
        for level in outcome.parts.thresholds:
            chart.rule(level)
        return chart.html()
    found, optima = outcome.found, outcome.found.optima[:MOST_OPTIMA]
    places = np.minimum(np.searchsorted(found.levels, optima), len(found.criterion) - 1)
    heights = _spread_out(found.criterion, found.histogram.bulk, places)
    searched = bool(np.isfinite(heights).any())  # some methods tell no curve
    chart = histogram(outcome)
    if searched:
        chart.line(heights, "first", "criterion").key("optimum", "optima")
    if outcome.moved:
        chart.rule(own_level(found), "own")
    chart.rule(outcome.level)
    chart.key("chosen", "global t" if np.ndim(found.threshold) else "threshold")
    for rank in reversed(range(len(optima))):
        if np.isfinite(height := heights[places[rank]]):
            chart.dot(optima[rank].item(), height, "optimum" if rank else "optimum best")
    return chart.html()


def _spread_out(curve: np.ndarray, window: slice, places: np.ndarray) -> np.ndarray:
    """A curve, scaled to a chart. A steep end runs off it, or it would flatten the optima."""
    finite = np.append(curve[window], curve[places])
    finite = finite[np.isfinite(finite)]
    if not finite.size or finite.min() == finite.max():
        return np.where(np.isfinite(curve), 0.5, np.nan)
    shown = np.append(np.quantile(finite, [0.25, 0.75]), curve[places])
    shown = shown[np.isfinite(shown)]
    reach = 2 * np.ptp(shown) or np.inf
    low, high = max(finite.min(), shown.min() - reach), min(finite.max(), shown.max() + reach)
    return np.clip(0.04 + 0.93 * (curve - low) / (high - low), -10, 10)
