"""An exploratory look at Tables 1 to 3, of whose ground truth we have no files.

We suppose that an image's truth is `image > t*` for some level t*, and that the column "Entropy"
is a split at the median. We fit t* to that column and Otsu's; the other columns are then predicted.
These suppositions were chosen because they fit, so nothing here counts as replication.
"""

from collections.abc import Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from fuzzyrepro.core.counting import count
from fuzzyrepro.evidence import printed
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi.readings import CROPPED, OURS

_COLUMNS = "fuzzy_glsc", "improved_glsc", "glsc", "otsu", "kapur", CROPPED
FITS = 2  # a truth fits if it gives both fitted columns to within this many points of η
CLOSE = 1  # a prediction is close if it lies within this many points of the printed η
VARIANTS = 84  # the suppositions were the best of this many


def printed_rows() -> pd.DataFrame:
    """The 19 rows of Tables 1 to 3, by the paper's name for the image."""
    return pd.concat(printed.table("swathi", f"table_{n}") for n in (1, 2, 3)).astype(float)


def eta_by_truth(sample: Sample, reading: Reading = OURS) -> pd.DataFrame:
    """η of each method (columns) against each truth `image > t*` (rows, t* from 0 to 255)."""
    # With F(t) the percentage of pixels at or below t, two thresholds t and t* disagree on the
    # pixels between them, so η = 100 − |F(t) − F(t*)|, whichever side holds the objects.
    F = 100 * count(sample.image).cumsum() / sample.image.size
    thresholds = {name: reading.run(sample, name).threshold for name in _COLUMNS}
    thresholds["median_split"] = abs(F - 50).argmin()
    return pd.DataFrame({name: 100 - abs(F[t] - F) for name, t in thresholds.items()})


def fit(etas: pd.DataFrame, row: pd.Series, entropy: str = "median_split") -> pd.Series:
    """The row of `eta_by_truth` that is closest to a printed row, with its t* and its residual.

    The residual is the larger of the errors in Otsu's column and in the column "Entropy", for which
    the method `entropy` stands.
    """
    residuals = np.maximum(abs(etas.otsu - row.otsu), abs(etas[entropy] - row.kapur))
    level = int(np.argmin(residuals))
    return pd.Series({"level": level, "residual": residuals[level], **etas.loc[level]})


def truths(samples: Mapping[str, Sample], reading: Reading = OURS) -> pd.DataFrame:
    """For each image that has a printed row: t*, the residual, and each method's η against t*.

    `residual_with_kapur` is what remains if "Entropy" is Kapur's method, as the paper says it is.
    """
    rows, found = printed_rows(), {}
    for part in rows.index.intersection(list(samples), sort=False):
        etas = eta_by_truth(samples[part], reading)
        with_kapur = fit(etas, rows.loc[part], "kapur").residual
        found[part] = [*fit(etas, rows.loc[part]), with_kapur]
    columns = ["level", "residual", *_COLUMNS, "median_split", "residual_with_kapur"]
    return pd.DataFrame(found, index=columns, dtype=float).T


def permutation_test(samples: Mapping[str, Sample], reading: Reading = OURS) -> pd.DataFrame:
    """Would the printed rows of other images fit as well?

    We deal the images' printed rows out to the images in every possible order, and fit each truth
    anew. p is the share of the orders that do at least as well as the true one. `p_corrected`
    allows for the choice among `VARIANTS` by Bonferroni's rule, which errs on the high side. The
    table is empty unless 2 to 8 of the images have a printed row.
    """
    rows = printed_rows()
    rows = rows[rows.index.isin(list(samples))]
    columns = ["error", "over_images", "observed", "shuffled", "p", "p_corrected"]
    if not 2 <= len(rows) <= 8:  # 9 images have 362,880 orders
        return pd.DataFrame(columns=columns)
    # errors[image, row] holds the residual of the fit, and the error of the predicted η.
    errors = np.empty((len(rows), len(rows), 2))
    for i, part in enumerate(rows.index):
        etas = eta_by_truth(samples[part], reading)
        for j, (_, row) in enumerate(rows.iterrows()):
            best = fit(etas, row)
            errors[i, j] = best.residual, abs(best[CROPPED] - row.fuzzy_glsc)
    images = np.arange(len(rows))
    dealt = errors[images, np.array(list(permutations(images)))]  # the first order is the true one
    tests = []
    for which, error in enumerate(["residual of the fit", "error of the prediction"]):
        for name, summary in ("median", np.median), ("mean", np.mean):
            values = summary(dealt[:, :, which], axis=1)
            p = np.mean(values <= values[0] + 1e-9)
            tests.append((error, name, values[0], np.median(values), p, min(1, VARIANTS * p)))
    return pd.DataFrame(tests, columns=columns)


def prediction_errors(found: pd.DataFrame) -> pd.DataFrame:
    """How far each prediction lies from its printed column, on the rows of `truths` that fit.

    The last two rows are controls: they predict the proposed method's η without running it.
    """
    ours = found[found.residual <= FITS]
    theirs = printed_rows().loc[ours.index]
    usual = printed_rows().fuzzy_glsc.mean()
    errors = {
        ("Proposed Method", "fuzzy GLSC, cropped"): ours[CROPPED] - theirs.fuzzy_glsc,
        ("Proposed Method", "fuzzy GLSC, default"): ours.fuzzy_glsc - theirs.fuzzy_glsc,
        ("Improved GLSC", "our guess at it"): ours.improved_glsc - theirs.improved_glsc,
        ("GLSCH", "GLSC with a constant ζ"): ours.glsc - theirs.glsc,
        ("Proposed Method", "control: Otsu's threshold"): ours.otsu - theirs.fuzzy_glsc,
        ("Proposed Method", "control: the column's mean"): usual - theirs.fuzzy_glsc,
    }
    rows = [
        (*names, abs(e).median(), abs(e).mean(), int((abs(e) <= CLOSE).sum()), len(e))
        for names, e in errors.items()
    ]
    columns = ["printed_column", "predicted_by", "median_error", "mean_error", "close", "images"]
    return pd.DataFrame(rows, columns=columns)
