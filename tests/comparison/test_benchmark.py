import multiprocessing
import shutil
import subprocess
import weakref
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from PIL import Image
from scipy.stats import wilcoxon

import fuzzyrepro as fr
from fuzzyrepro.images import degrade
from fuzzyrepro.images.scenes import scene

DISCS = [scene("disc", seed, 32, noise=25) for seed in range(8)]


def f_measures(method, samples=DISCS, **parameters):
    results = (fr.threshold(each.image, method, **parameters) for each in samples)
    return np.array(
        [fr.score(r.binary, s.truth)["f_measure"] for r, s in zip(results, samples, strict=True)]
    )


def percentile(image, share=50):
    return np.percentile(image, share)


def test_the_rows_and_the_summary():
    study = fr.benchmark({"A": "otsu", "B": "mean", "C": percentile}, {"Discs": DISCS}, against="B")
    assert " ".join(study.rows) == (
        "set image method threshold eta f_measure psnr drd iou seconds notes error"
    )
    assert " ".join(study.summary) == (
        "set method images failed mean low high lead lead_low lead_high wins losses p"
    )
    a, b, c = study.summary.itertuples()
    assert a.mean == pytest.approx(f_measures("otsu").mean()) and a.low < a.mean < a.high
    assert a.lead_low > 0 > c.lead_high and (a.wins, c.losses, b.lead) == (8, 8, 0)
    plain = wilcoxon(f_measures("otsu"), f_measures("mean")).pvalue
    assert a.p == c.p == pytest.approx(2 * plain)
    lines = repr(study).splitlines()
    assert lines[1:4] == [f"A | ↑{a.mean:.1f} (best)", f"B | {b.mean:.1f}", f"C | ↓{c.mean:.1f}"]


@pytest.mark.parametrize("score", ["f_measure", "eta", "psnr", "drd", "iou"])
def test_a_failure_never_helps(score):
    hardest = DISCS[f_measures("mean").argmin()].image

    def shirks(image):
        return 1 / 0 if np.array_equal(image, hardest) else image.mean()

    with pytest.warns(UserWarning, match="shirks failed 1 time.*ZeroDivisionError"):
        study = fr.benchmark(["mean", shirks], DISCS, score=score)
    honest, shirker = study.summary.itertuples()
    assert (shirker.images, shirker.failed, shirker.wins, shirker.losses) == (8, 1, 0, 1)
    assert (shirker.mean > honest.mean) == (score == "drd")
    assert "| Failed" in repr(study)


def test_fallbacks_are_counted_in_the_table():
    undefined = fr.from_criterion(lambda counts: counts * np.nan)
    lines = repr(fr.benchmark({"Otsu": "otsu", "Mine": undefined}, DISCS)).splitlines()
    assert [line.split(" | ")[-1] for line in lines[:3]] == ["Fell back", "0", "8"]


def test_a_first_call_is_not_timed(monkeypatch):
    clock = [0.0]
    monkeypatch.setenv("FUZZYREPRO_THREADS", "1")
    monkeypatch.setattr("fuzzyrepro.batch.rows.time.perf_counter", lambda: clock[0])

    def compiles_once(image):
        clock[0] += 1 if clock[0] else 100
        return 90

    assert fr.benchmark(compiles_once, DISCS).rows.seconds.tolist() == [1] * 8


def test_only_a_few_images_are_alive_at_once(monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_THREADS", "2")
    made, alive = [], []

    def samples():
        for seed in range(60):
            made.append(weakref.ref((sample := scene("disc", seed, 16)).image))
            alive.append(sum(reference() is not None for reference in made))
            yield sample

    study = fr.benchmark("otsu", {"lazy": samples()})
    assert study.summary.images[0] == 60 and max(alive) <= 14
    with pytest.raises(ValueError, match="used up"):
        study.damage("gaussian_noise", [5])


def test_a_users_file_reaches_a_new_process(tmp_path):
    (tmp_path / "mine.py").write_text("def half(image): return image.max() / 2")
    methods = ["otsu", f"{tmp_path}/mine.py:half"]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        there = fr.benchmark(methods, DISCS, executor=pool)
    assert_frame_equal(there.summary, fr.benchmark(methods, DISCS).summary)
    assert there.summary.method.tolist() == ["otsu", "half"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fr.benchmark("otsu", "scans"), "from_folder"),
        (lambda: fr.benchmark("otsu", {"a": [np.eye(3)]}), "holds samples"),
        (lambda: fr.benchmark("otsu", DISCS, against="otzu"), "did you mean otsu"),
        (lambda: fr.benchmark("otsu", DISCS, score="F"), "unknown score"),
        (
            lambda: fr.benchmark("otsu", [fr.datasets.sample("skimage/page")]),
            "no image with a truth",
        ),
        (lambda: fr.benchmark("ioac", DISCS).sweep("ioac", "widow", [1]), "did you mean window"),
        (lambda: fr.benchmark("ioac", DISCS).sweep("ioac", "window", [-1]), "window must be"),
    ],
)
def test_a_mistake_in_the_call_is_raised(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_from_a_folder_to_a_compiled_document(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, sample in enumerate(DISCS):
        Image.fromarray(sample.image).save(f"{number}.png")
        Image.fromarray(sample.truth).save(f"{number}_gt.png")
    Image.fromarray(DISCS[0].image).save("lonely.png")
    with pytest.warns(UserWarning, match="no truth"):
        mine = {"50% & more_": fr.datasets.from_folder(".", ".")}
        study = fr.benchmark({"$Ours_#1": percentile, "Otsu": "otsu"}, mine)
        study.damage("impulse_noise", [0, 0.2])
        study.sweep("$Ours_#1", "share", [60, 80])
    study.save("results")

    sweep = pd.read_csv("results/tables/study__Ours__1_share.csv")
    assert sweep["mean"].tolist() == pytest.approx(
        [f_measures(percentile, share=s).mean() for s in (60, 80)]
    )
    noisy = [
        fr.datasets.Sample("", degrade.impulse_noise(each.image, 0.2, seed), "bright", each.truth)
        for seed, each in enumerate(DISCS)
    ]
    curve = pd.read_csv("results/tables/study_impulse_noise.csv").query("method == 'Otsu'")
    assert curve["mean"].tolist() == pytest.approx(
        [f_measures("otsu", s).mean() for s in (DISCS, noisy)]
    )
    assert len(list(Path("results/figures").iterdir())) == 4 * 3
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "study.tex"]
    log = subprocess.run(command, cwd="results", capture_output=True, errors="replace").stdout
    assert "Output written on study.pdf" in log and "Overfull" not in log


def test_very_many_leads_stand_side_by_side():
    methods = {f"share {share}": (percentile, {"share": share}) for share in range(40, 90, 2)}
    study = fr.benchmark(methods, {"A": DISCS[:2], "B": DISCS[2:4]})
    assert [ax.get_title() for ax in study.forest().axes] == ["A", "B"]
    assert study.forest()._repr_png_().startswith(b"\x89PNG")
    assert len(study.grid(DISCS[:1]).axes) == 2 + 8
    long = replace(DISCS[0], name="a_long_name_for_image_7")
    assert study.grid([long]).axes[0].get_xlabel() == "…ame_for_image_7"


def test_a_large_set_is_not_listed_by_name():
    many = [replace(DISCS[0], name=f"{number}.png", kind="your own") for number in range(13)]
    assert fr.benchmark("otsu", many).note.endswith("Your own: 13 images.")
