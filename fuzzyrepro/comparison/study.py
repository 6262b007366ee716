"""`benchmark`: any methods on any sets, with the tables and figures that a paper needs."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure
from tqdm import tqdm

from fuzzyrepro.batch.rows import Plan, rows_of
from fuzzyrepro.batch.table import tabulated
from fuzzyrepro.comparison import summary
from fuzzyrepro.comparison.sets import ImageSet, damaged, image_sets, swept
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.errors import name_of, unknown
from fuzzyrepro.core.scores import SCORES
from fuzzyrepro.images import degrade
from fuzzyrepro.images.jobs import jobs
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.registry import as_methods
from fuzzyrepro.report import tables
from fuzzyrepro.report.document import Files
from fuzzyrepro.report.record import Record
from fuzzyrepro.views import charts, grids, labels, style
from fuzzyrepro.views.charts import SCORE_NAMES
from fuzzyrepro.views.style import STYLE, method_name

_MOST_LINES, _MOST_COLUMNS = 40, 8  # of leads in one column, and of methods in a grid
_DAMAGE = {
    "gaussian_noise": "σ of the added noise, in grey levels",
    "impulse_noise": "share of pixels hit by impulses",
    "lower_contrast": "share of the contrast that is left",
    "light_gradient": "rise of the light, in grey levels",
}


def benchmark(
    methods: Any,
    sets: Any = None,
    *,
    against: str | None = None,
    score: str = "f_measure",
    executor: Executor | None = None,
    progress: bool = True,
) -> Study:
    """Score methods on sets of images with ground truths, and test which of them leads.

    A method that fails on an image is scored as if every pixel were wrong. An image that cannot be
    read, or has no truth, is left out for all methods, with a warning.

    Parameters
    ----------
    methods : list or dict
        In any form that `compare` takes, such as ``{"Ours": my_method, "Otsu": "otsu"}``.
    sets : str, list or dict, optional
        The name of a set of `datasets.collection`, a list of such names, or a mapping from labels
        to a name or to samples, such as those of `datasets.from_folder`. By default, the five sets
        of pages, nuclei, cells and particles.
    against : str, optional
        The label of the method that the others are tested against. By default, the first.
    score : {"f_measure", "eta", "psnr", "drd", "iou"}, optional
        The score that is summarised; see `score`.
    executor : concurrent.futures.Executor, optional
        Where to run, as in `compare`.
    progress : bool, optional
        Whether a set that takes more than a few seconds shows a progress bar.

    Returns
    -------
    Study
        The scores, their summary, and the figures.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> discs = [fr.datasets.sample(f"synthetic/disc/{seed}") for seed in range(8)]
    >>> study = fr.benchmark(["mean", "otsu"], {"Discs": discs})
    >>> study.summary[["set", "method", "images", "wins", "losses"]]
         set method  images  wins  losses
    0  Discs   mean       8     0       0
    1  Discs   otsu       8     8       0
    """
    if score not in SCORES:
        raise unknown("score", score, SCORES)
    return Study(as_methods(methods), image_sets(sets), against, score, executor, progress)


class Study:
    """What `benchmark` found. In a notebook it shows itself as a table of methods by sets.

    Attributes
    ----------
    rows : pandas.DataFrame
        A row for each set, image and method, with the threshold, the scores, the seconds, the notes
        and the error. The seconds include the kit's check of the input. Each method first runs once
        untimed, so that it can compile.
    summary : pandas.DataFrame
        A row for each set and method. `mean`, `low` and `high` are the mean score and its 95%
        bootstrap interval. `lead`, `lead_low` and `lead_high` are the Hodges–Lehmann lead over the
        method `against` and its 95% interval; above 0 is better, for DRD too. `wins` and `losses`
        count images. `p` is from Wilcoxon's test, with Holm's correction over a set's methods.
    table : pandas.DataFrame
        The table of methods by sets, as text for print.
    note : str
        What stands below that table: the meaning of its marks, and where the images came from.
    """

    def __init__(
        self,
        methods: list[LabelledMethod],
        sets: dict[str, ImageSet],
        against: str | None,
        score: str,
        executor: Executor | None,
        progress: bool,
    ) -> None:
        self._methods, self._sets, self._score = methods, sets, score
        self._executor, self._progress = executor, progress
        self._plan = Plan(methods, contest=True)
        self._against = (methods[0] if against is None else self._method(against)).label
        # The figures that were asked for, by name: how to draw each, its caption and its numbers.
        self._drawn: dict[str, tuple[Callable[[], Figure], str, pd.DataFrame | None]] = {}
        rows, summaries = [], []
        for label, samples in sets.items():
            found = self._run(label, samples, methods)
            leads = summary.leads(found, score, self._against)
            summaries.append(summary.means(found, score).join(leads, on="method"))
            rows.append(found)
        self._all, self.summary = (_by_set(sets, each) for each in (rows, summaries))
        told = ["set", "image", "method", "threshold", *SCORES, "seconds", "notes", "error"]
        self.rows = self._all[told].copy()
        self._seen = [sample for found in sets.values() for sample in found.seen]
        self.table, marks = summary.for_print(self.summary, self._all, score, self._against)
        self.note = f"{marks} {labels.origins(self._seen)}"

    @mpl.rc_context(STYLE)
    def forest(self) -> Figure:
        """Draw each method's lead over the method `against`, with its interval, for each set.

        Returns
        -------
        matplotlib.figure.Figure
            One column wide, unless there are very many leads. A clear one has a filled marker.
        """
        others = self.summary[self.summary.method != self._against]
        leads = others[["set", "method", "lead", "lead_low", "lead_high"]].assign(series="")
        leads.columns = ["section", "row", "lead", "low", "high", "series"]
        leads["row"] = leads.row.map(method_name)
        xlabel = f"lead in {SCORE_NAMES[self._score]} over {method_name(self._against)}"
        count = len(self._sets)
        if (lines := len(leads) + count) <= _MOST_LINES:
            figure, ax = style.panels()
            charts.forest(leads, ax, xlabel)
        else:  # side by side
            lines = len(self._methods) + 2
            figure, axes = style.panels(1, count, sharey=True, squeeze=False)
            for (label, rows), ax in zip(
                leads.groupby("section", sort=False), axes[0], strict=True
            ):
                charts.forest(rows.assign(section=""), ax, "")
                ax.set_title(label)
            figure.supxlabel(xlabel)
        figure.set_figheight(min(0.5 + 0.135 * lines, style.TALLEST))
        return figure

    def grid(self, samples: Iterable[Sample] | None = None) -> Figure:
        """Draw a row for each image, with its truth and each method's errors.

        Parameters
        ----------
        samples : list of Sample, optional
            The images to show. By default, the first of each set, so that none was picked for its
            result.

        Returns
        -------
        matplotlib.figure.Figure
            A page wide, with the columns headed once. It shows the first eight methods.
        """
        return self._ask_for_grid(samples)()

    def _ask_for_grid(self, samples: Iterable[Sample] | None) -> Callable[[], Figure]:
        each = max(4 // len(self._sets), 1)
        firsts = [sample for found in self._sets.values() for sample in found.first[:each]]
        shown = firsts if samples is None else list(ImageSet(samples))
        plan = Plan(self._methods[:_MOST_COLUMNS], keep=True)

        @mpl.rc_context(STYLE)
        def draw() -> Figure:
            with warnings.catch_warnings(action="ignore"):  # the run itself has given them
                rows = [rows_of(job, plan, alone=True) for job in jobs(shown)]
            figure = grids.grid(shown, rows, self._score)
            labels.add_note(figure, labels.origins(shown))
            return figure

        which = "the first images of each set" if samples is None else "chosen images"
        self._drawn["grid"] = draw, f"Each method's errors on {which}.", None
        return draw

    def damage(self, damage: str | Callable[..., Any], amounts: Iterable[float]) -> Figure:
        """Run every method again on damaged images, and draw the score against the amount.

        Parameters
        ----------
        damage : str or callable
            "gaussian_noise", "impulse_noise", "lower_contrast" or "light_gradient", which name
            functions of `fuzzyrepro.images.degrade`; or any function of an image and an amount.
        amounts : list of float
            Such as [0, 10, 20], for the σ of Gaussian noise in grey levels.

        Returns
        -------
        matplotlib.figure.Figure
            A panel for each set, and a line for each method. `save` writes it, with its numbers.
        """
        name, amounts = name_of(damage), list(amounts)
        if not callable(damage) and name not in _DAMAGE:
            raise unknown("damage", damage, _DAMAGE)
        if not amounts:
            raise ValueError("give at least one amount of damage")
        spoil = damage if callable(damage) else getattr(degrade, name)
        found = []
        for label, samples in self._sets.items():
            runs = (self._run(label, damaged(samples, spoil, a), self._methods) for a in amounts)
            means = [summary.means(rows, self._score) for rows in runs]
            found.append(pd.concat(means, keys=amounts, names=["amount"]).reset_index("amount"))
        table = _by_set(self._sets, found)

        @mpl.rc_context(STYLE)
        def draw() -> Figure:
            count = len(self._sets)
            figure, axes = style.panels(
                1, count, aspect=0.7 if count == 1 else 1.1, sharey=True, squeeze=False
            )
            for (label, rows), ax in zip(table.groupby("set", sort=False), axes[0], strict=True):
                charts.score_curves(rows, "amount", "method", ax, self._score)
                ax.set_title(label)
                ax.label_outer()
            return _with_key(figure, _DAMAGE.get(name, f"amount of {name}"))

        words = name.replace("_", " ").replace("gaussian", "Gaussian")
        self._drawn[name] = draw, f"Mean {SCORE_NAMES[self._score]} under {words}.", table
        return draw()

    def sweep(self, method: str, parameter: str, values: Iterable[Any]) -> Figure:
        """Run one method again at each value of a parameter, and draw the score against it.

        Parameters
        ----------
        method : str
            The label of one of the study's methods.
        parameter : str
            The name of one of its parameters.
        values : list
            The values to try.

        Returns
        -------
        matplotlib.figure.Figure
            A line for each set. `save` writes it, with its numbers.
        """
        values, chosen = list(values), self._method(method)
        variants = swept(chosen, parameter, values)
        runs = (self._run(label, samples, variants) for label, samples in self._sets.items())
        means = [summary.means(rows, self._score).assign(method=values) for rows in runs]
        table = _by_set(self._sets, means).rename(columns={"method": "value"})

        @mpl.rc_context(STYLE)
        def draw() -> Figure:
            figure, ax = style.panels(aspect=0.6)
            charts.score_curves(table, "value", "set", ax, self._score, bands=True)
            return _with_key(figure, f"{parameter} of {method_name(chosen.label)}")

        caption = f"Mean {SCORE_NAMES[self._score]} of {method_name(chosen.label)} by {parameter}"
        self._drawn[f"{chosen.label}_{parameter}"] = draw, f"{caption}, with 95% intervals.", table
        return draw()

    def save(self, folder: str | os.PathLike[str] | Record, name: str = "study") -> None:
        """Write every table as CSV and LaTeX, and every figure as PDF, SVG and PNG.

        The figures are the forest plot, the grid, and those of `damage` and `sweep` that were asked
        for. They have the width that `plot.use_style` has set.

        Parameters
        ----------
        folder : str, path or Record
            It gets the folders tables and figures, and `name`.tex, a two-column document that holds
            them all. A record shows them in its notebook, and writes them where it writes.
        name : str, optional
            The start of the files' names.
        """
        record = folder if isinstance(folder, Record) else Files(folder)
        caption = f"Mean {SCORE_NAMES[self._score]} of each method on each set."
        record.table(f"{name}_summary", self.summary, caption, layout=self.table, note=self.note)
        record.table(f"{name}_rows", self.rows, "Every score.", show=False, tex=False)
        # Times differ from run to run, so a notebook does not show them.
        caption = "Median milliseconds for an image, without compilation."
        record.table(f"{name}_times", summary.milliseconds(self._all), caption, 1, show=False)
        if len(self._methods) > 1:
            caption = (
                f"Each method's lead over {method_name(self._against)} on the typical image, with "
                "its 95% interval. A marker is filled if the interval leaves out 0."
            )
            record.figure(f"{name}_forest", self.forest(), caption, images=self._seen)
        if "grid" not in self._drawn:
            self._ask_for_grid(None)
        for stem, (draw, caption, table) in self._drawn.items():
            stem = re.sub(r"\W+", "_", f"{name}_{stem}")
            record.figure(stem, draw(), caption, images=() if table is None else self._seen)
            if table is not None:
                record.table(stem, table, caption, show=False, tex=False)
        if isinstance(record, Files):
            record.write_document(name)

    def __repr__(self) -> str:
        return tables.as_text(tables.grid(self.table, 0, self.note))

    def _repr_html_(self) -> str:
        caption = f"Mean {SCORE_NAMES[self._score]}"
        return tables.as_html(tables.grid(self.table, 0, self.note), caption)

    def _method(self, label: str) -> LabelledMethod:
        for method in self._methods:
            if method.label == label:
                return method
        raise unknown("method of this study", label, [str(each.label) for each in self._methods])

    def _run(
        self, label: str, samples: Iterable[Sample], methods: list[LabelledMethod]
    ) -> pd.DataFrame:
        """The rows of one set. Doubts about its images are told on the first run only."""
        whole, hidden = self._sets[label], not self._progress
        is_first, plan = not whole.seen, replace(self._plan, methods=methods)
        bar = tqdm(iter(samples), label, whole.size, leave=False, delay=3, disable=hidden)
        rows, doubts = tabulated(jobs(iter(bar)), plan, self._executor)
        doubts += whole.doubts
        unscored = rows.image[rows[self._score].isna()]
        if len(unscored) == len(rows):
            cause = "".join(f" ({each})" for each in [*rows.error.dropna(), *doubts][:1])
            raise ValueError(f"the set {label} has no image with a truth that fits it{cause}")
        if count := len(unscored) // len(methods):
            first = unscored.iloc[0]
            doubts.append(f"{count} image(s), such as {first}, are left out: they have no truth")
        doubts = doubts if is_first else []
        for _, failed in rows.dropna(subset=[self._score, "error"]).groupby("method", sort=False):
            method, image, error = failed.iloc[0][["method", "image", "error"]]
            doubts.append(f"{method} failed {len(failed)} time(s), first on {image}: {error}")
        if doubts:
            warnings.warn("\n".join(f"{label}: {line}" for line in doubts), stacklevel=4)
        return rows


def _by_set(sets: Iterable[str], found: list[pd.DataFrame]) -> pd.DataFrame:
    joined = pd.concat(found, keys=list(sets), names=["set"])
    return joined.reset_index("set").reset_index(drop=True)


def _with_key(figure: Figure, xlabel: str) -> Figure:
    """One label under all the panels, and one key above them."""
    if len(figure.axes) > 1:
        figure.supxlabel(xlabel)
    for ax in figure.axes:
        ax.set_xlabel(xlabel if len(figure.axes) == 1 else "")
    lines = figure.axes[0].lines
    columns = int(figure.get_figwidth())
    figure.set_figheight(figure.get_figheight() + 0.17 * -(-len(lines) // columns))
    names = [str(line.get_label()) for line in lines]
    figure.legend(lines, names, loc="outside upper center", ncols=columns, columnspacing=1.2)
    return figure
