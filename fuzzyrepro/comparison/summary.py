"""From a benchmark's rows to its means and leads, and to the table that a paper prints."""

from math import nan

import pandas as pd

from fuzzyrepro.evidence import statistics
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.report.tables import Best
from fuzzyrepro.views.style import method_name


def means(rows: pd.DataFrame, score: str) -> pd.DataFrame:
    """For one set: each method's images and failures, and its mean score with the interval."""
    scored = rows.dropna(subset=score).groupby("method", sort=False)
    counts = pd.DataFrame({"images": scored.size(), "failed": scored.error.count()})
    return counts.join(statistics.means(rows, score).drop(columns="failed")).reset_index()


def leads(rows: pd.DataFrame, score: str, against: str) -> pd.DataFrame:
    """For one set: each method's lead over `against`. Above 0 is better, for DRD too."""
    wide = statistics.by_image(rows, score) * (-1 if score == "drd" else 1)
    theirs, found = wide.pop(against), {}
    p = statistics.holm([statistics.p_value(ours, theirs) for _, ours in wide.items()])
    for (method, ours), corrected in zip(wide.items(), p, strict=True):
        lead = Lead.of(ours, theirs)
        found[method] = lead.lead, lead.low, lead.high, lead.wins, lead.losses, corrected
    found[against] = 0.0, nan, nan, 0, 0, nan
    columns = ["lead", "lead_low", "lead_high", "wins", "losses", "p"]
    return pd.DataFrame.from_dict(found, orient="index", columns=columns)


def for_print(
    summary: pd.DataFrame, rows: pd.DataFrame, score: str, against: str
) -> tuple[pd.DataFrame, str]:
    """Methods by sets, as text; and the note that explains the marks."""
    columns, digits = {}, {"iou": 3, "drd": 2}.get(score, 1)
    for name, each in summary.groupby("set", sort=False):
        shown = each["mean"].round(digits)  # two that look the same are both the best
        best = shown.min() if score == "drd" else shown.max()
        cells = []
        for mean, low, high in zip(shown, each.lead_low, each.lead_high, strict=True):
            mark = "↑" if low > 0 else "↓" if high < 0 else ""
            cells.append((Best if mean == best else str)(f"{mark}{mean:.{digits}f}"))
        columns[name] = cells
    methods = summary.method.unique()
    table = pd.DataFrame(columns, pd.Index(map(method_name, methods), name="Method"), dtype=object)

    note = (
        f"Bold: the best mean. ↑ or ↓: clearly better or worse than {method_name(against)} on the "
        "typical image (the 95% interval of the Hodges–Lehmann lead leaves out 0; not corrected "
        "for the number of methods)."
    )
    scored = rows.dropna(subset=score).groupby("method", sort=False)
    for heading, counts, meaning in [
        ("Failed", scored.error.count(), "images that count as all wrong"),
        ("Fell back", scored.fell_back.sum(), "images on which another rule gave the answer"),
    ]:
        if counts.any():
            table.insert(table.shape[1], heading, counts[methods].to_numpy(), allow_duplicates=True)
            note += f" {heading}: {meaning}."
    if summary.images.min() < 6:
        note += " A set of fewer than six images has no interval, and so no arrows."
    if score == "drd":
        note += " Lower is better."
    if score == "psnr":
        note += f" A perfect result counts as {statistics.PERFECT_PSNR:g} dB."
    sizes = summary.groupby("set", sort=False).images.max()
    return table, f"{note} Images: {', '.join(f'{name} {size}' for name, size in sizes.items())}."


def milliseconds(rows: pd.DataFrame) -> pd.DataFrame:
    """The median time for an image, by method and set. Failures are left out."""
    timed = rows.seconds.where(rows.error.isna())
    medians = 1000 * timed.groupby([rows.method, rows.set], sort=False).median().unstack()
    ordered = medians.loc[rows.method.unique(), rows.set.unique()]
    return ordered.rename(index=method_name).rename_axis(index="Method", columns=None)
