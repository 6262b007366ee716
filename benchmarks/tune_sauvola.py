"""Find the window and k with which Sauvola's method does best on the kit's 20 pages."""

import numpy as np
import pandas as pd

import fuzzyrepro as fr
from fuzzyrepro.evidence.trials import rates

SIZES = 15, 25, 41, 61, 101
WEIGHTS = 0.1, 0.15, 0.2, 0.3, 0.4

if __name__ == "__main__":
    pages = [*fr.datasets.collection("hdibco2016"), *fr.datasets.collection("dibco2009")]

    def mean_f(size: int, k: float) -> float:
        found = (fr.threshold(p.image, "sauvola", foreground="dark", size=size, k=k) for p in pages)
        scores = [rates(r.binary, p.truth)["f_measure"] for r, p in zip(found, pages, strict=True)]
        return float(np.mean(scores))

    table = pd.DataFrame({k: {size: mean_f(size, k) for size in SIZES} for k in WEIGHTS})
    print(table.rename_axis(index="size", columns="k").round(2))
    print("Best size and k:", *table.stack().idxmax())
