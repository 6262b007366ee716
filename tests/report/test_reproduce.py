"""`fuzzyrepro reproduce`, run as a user runs it."""

import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import check_print
import nbformat
import numpy as np
import pytest
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.report import execute, notebooks, publish
from fuzzyrepro.report.run import reproduce

COMMAND = [sys.executable, "-m", "fuzzyrepro", "reproduce"]
QUICK = ["your_images", "-p", "methods", "[otsu]", "-p", "shown", "0"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, locks or names")


def run(*arguments, cwd, **variables):
    environment = os.environ | {"FUZZYREPRO_OFFLINE": "1", "FUZZYREPRO_DATA": "none"} | variables
    return subprocess.run(
        [*COMMAND, *arguments], cwd=cwd, env=environment, capture_output=True, text=True
    )


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A run without data, where the user's own python3 kernel is broken."""
    folder = tmp_path_factory.mktemp("first")
    (spec := folder / "jupyter/kernels/python3/kernel.json").parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["false"], "display_name": "", "language": "python"}))
    jupyter = str(folder / "jupyter")
    done = run("pal_ghosh", "-p", "windows", "[7, 9]", cwd=folder, JUPYTER_PATH=jupyter)
    assert done.returncode == 0, done.stderr
    return folder / "build", done


@pytest.fixture
def build(first, tmp_path):
    return shutil.copytree(first[0], tmp_path / "build")


def test_parameters_reach_the_tables(first):
    assert [r["window"] for r in rows(first[0] / "tables/pal_ghosh_table_1.csv")] == ["7", "9"] * 2
    assert [r["window"] for r in rows(first[0] / "tables/pal_ghosh_table_2.csv")] == ["7", "9"]


def test_missing_images_are_named_once_and_confirm_nothing(first):
    build, done = first
    assert done.stderr.count("fuzzyrepro fetch") == 1
    assert done.stdout.strip().endswith(str(build / "index.html"))
    assert "substitute for lincoln" in rows(build / "tables/pal_ghosh_table_1.csv")[0]["our_image"]
    assert {r["id"]: r["verdict"] for r in rows(build / "claims.csv")}["PG5"] == "not testable"
    page = (build / "index.html").read_text("utf-8")
    assert "labelled substitutes took their place" in page
    assert "rests on synthetic scenes alone" in page


def test_the_central_claim_is_marked_and_printed(first):
    claims = rows(first[0] / "claims.csv")
    assert {claim["central"] for claim in claims} == {"True", "False"}
    (central,) = (claim for claim in claims if claim["central"] == "True")
    assert f"pal_ghosh  {central['id']} {central['verdict']}" in first[1].stdout


def test_the_record(first):
    record = json.loads((first[0] / "run.json").read_text())
    assert record["format_version"] == 1 and record["packages"]["numpy"] == np.__version__
    assert record["parameters"]["pal_ghosh"]["windows"] == [7, 9] and record["seeds"]["scenes"]
    assert {(i["kind"], len(i["sha256"])) for i in record["images"].values()} == {("stand-in", 64)}
    assert record["files"] == {k: v for k, v in publish.hashes(first[0]).items() if k != "run.json"}


def test_every_link_leads_somewhere_without_a_network(first):
    for page in first[0].rglob("*.html"):
        html = page.read_text("utf-8")
        prose = re.sub(r"<pre.*?</pre>", "", html, flags=re.DOTALL)
        assert "<script" not in html and "$" not in prose
        for target, anchor in re.findall(r'(?:href|src)="(?!data:)([^"#]*)#?([^"]*)"', html):
            assert (path := page.parent / target if target else page).is_file()
            assert not anchor or f'id="{anchor}"' in path.read_text("utf-8")
    assert "<mfrac>" in (first[0] / "notebooks/1_pal_ghosh.html").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_and_figure_fits_two_columns(first):
    assert check_print.faults(first[0]) == []


def test_a_second_run_gives_the_same_csv_and_loses_nothing(first, build):
    (build / "tables/mine.csv").write_text("mine")
    (build / "index.html").write_text("edited")
    done = run("pal_ghosh", "-p", "windows", "[7, 9]", cwd=build.parent, FUZZYREPRO_THREADS="1")
    assert done.returncode == 0, done.stderr
    for path in first[0].rglob("*.csv"):
        assert path.read_bytes() == (build / path.relative_to(first[0])).read_bytes()
    assert (build / "tables/mine.csv").read_text() == "mine"
    assert (build / "index.edited-1.html").read_text() == "edited"


@posix_only
def test_your_images_join_the_report(first, build):
    picture = np.tile(np.array([10, 20, 200, 210], np.uint8), (8, 2))
    for name, pixels in {
        "scans/=<i>$a$.png": picture,
        "masks/=<i>$a$_gt.png": picture > 99,
    }.items():
        (path := build.parent / name).parent.mkdir()
        Image.fromarray(pixels).save(path)
    (build.parent / "scans/broken.png").write_text("no picture")
    options = ["-p", "folder", "scans", "-p", "truths", "masks", "-p", "methods", "otsu"]
    done = run("your_images", *options, cwd=build.parent)
    assert done.returncode == 0, done.stderr
    good, broken = rows(build / "tables/your_images.csv")
    assert float(good["f_measure"]) == 100 and "not an image" in broken["error"]
    assert "<i>" not in (build / "notebooks/8_your_images.html").read_text("utf-8")
    assert (build / "figures/your_images_1.pdf").exists()
    for name in "claims.csv", "printed_numbers.csv":
        assert rows(build / name) == rows(first[0] / name) != []


def test_a_failure_names_its_cell_and_leaves_the_report_whole(build):
    before = publish.hashes(build)
    done = run(*QUICK, "-p", "folder", "nowhere", cwd=build.parent)
    assert done.returncode and "Traceback" not in done.stderr
    assert re.search(r"your_images failed in cell \d.*nowhere", done.stderr)
    assert publish.hashes(build) == before


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_the_report_whole(build, number):
    before = publish.hashes(build)
    with subprocess.Popen(
        [*COMMAND, *QUICK],
        cwd=build.parent,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "started" in process.stderr.readline()
        process.send_signal(number)
        assert "Traceback" not in process.stderr.read() and process.wait()
    assert publish.hashes(build) == before


@posix_only
def test_after_a_hard_kill_no_kernel_lives_on(tmp_path):
    import psutil  # it comes with ipykernel

    with subprocess.Popen([*COMMAND, "zhao"], cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        family = []
        while process.poll() is None and not any(is_busy_kernel(each) for each in family):
            time.sleep(0.1)
            family = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    for _ in range(200):
        with suppress(psutil.NoSuchProcess):
            family = [each for each in family if each.is_running() and each.status() != "zombie"]
        time.sleep(0.1 if family else 0)
    for survivor in family:
        survivor.kill()
    assert process.returncode == -signal.SIGKILL and not family


def is_busy_kernel(process):
    with suppress(Exception):  # a short-lived helper may be gone already
        return process.cpu_times().user > 1


@pytest.mark.parametrize("forks", [True, False] if sys.platform == "linux" else [False])
def test_a_notebook_starts_afresh_whether_or_not_it_is_forked(tmp_path, forks):
    """Each run would see the other's variable, and its images, if they shared anything."""
    cells = [
        "import os, fuzzyrepro as fr; print('x' in dir(), len(fr.datasets.USED), os.environ['A'])",
        "x = fr.datasets.sample('synthetic/disc'); fr.plot.image(x.image);",
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
    book = nbformat.v4.new_notebook(
        cells=list(map(nbformat.v4.new_code_cell, cells)), metadata=kernel
    )
    nbformat.write(book, tmp_path / "in.ipynb")
    program = f"""
from pathlib import Path
from fuzzyrepro.report import execute
execute.load_lightly()
execute._FORKS = {forks}
for a in "12":
    process = execute.start(Path("in.ipynb"), Path(a + ".ipynb"), {{}}, Path("log"), {{"A": a}})
    process.join()
    assert process.exitcode == 0, Path("log").read_text()
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    for name in "12":
        first, second = nbformat.read(tmp_path / f"{name}.ipynb", 4).cells
        assert "".join(output.text for output in first.outputs) == f"False 0 {name}\n"
        assert "image/png" in second.outputs[0].data  # pyplot draws into the notebook


@posix_only
def test_a_method_that_ends_its_process_fails_the_run(tmp_path):
    (tmp_path / "mine.py").write_text("import os\ndef crash(image): os.kill(os.getpid(), 9)")
    done = run("your_images", "-p", "methods", "mine.py:crash", cwd=tmp_path)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "your_images failed, as its kernel was ended by SIGKILL" in done.stderr


@pytest.mark.parametrize(("free", "cause"), [(0, "no space is left"), (10**9, "quota exceeded")])
def test_a_half_written_notebook_does_not_hide_the_cause(tmp_path, monkeypatch, free, cause):
    monkeypatch.setattr(execute, "start", lambda *_: SimpleNamespace(exitcode=1))
    job = notebooks.Execution(book := notebooks.catalogue()["zhao"], book.defaults, tmp_path, {})
    job.executed.write_text('{"cells": [')
    (tmp_path / "log").write_text("Traceback\nOSError: Disk quota exceeded\n")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    assert cause in job.failure()


@pytest.mark.parametrize(
    ("names", "parameters", "message"),
    [
        (["pal_ghosh"], {"windwos": [7]}, "did you mean windows"),
        (["dutta"], {"windows": [7]}, "unknown parameter 'windows'"),
        (["palghosh"], {}, "did you mean pal_ghosh"),
        (["mine/8_your_images.ipynb"], {}, "not one of the kit's own"),
        (["dutta"], {"size": "big"}, "size must be like 3"),
        (["dutta"], {"seeds": []}, "seeds must list"),
    ],
)
def test_mistakes_are_refused_before_running(tmp_path, names, parameters, message):
    with pytest.raises(ValueError, match=message):
        reproduce(names, parameters, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["index.html", "run.json", "notebooks"])
def test_a_foreign_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(ValueError, match="was not written by fuzzyrepro"):
        reproduce(["overview"], {}, tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["{}"]


def test_only_the_kits_own_unchanged_files_are_cleared(tmp_path):
    (out := tmp_path / "out").mkdir(), (staged := tmp_path / "staged").mkdir()
    for name in "stale.csv", "edited.csv":
        (out / name).write_text("ours")
    previous = {"files": publish.hashes(out)}
    (out / "edited.csv").write_text("theirs")
    publish.publish(staged, out, {"files": {}}, previous)
    assert {path.name for path in out.iterdir()} == {"edited.csv", "run.json"}


def test_a_fault_while_publishing_is_undone(tmp_path, monkeypatch):
    for folder in (out := tmp_path / "out"), (staged := tmp_path / "staged"):
        folder.mkdir()
        for name in "a.csv", "b.csv", "run.json":
            (folder / name).write_text(folder.name)
    before, move = publish.hashes(out), shutil.move

    def failing(source, target):
        if source == staged / "b.csv":
            raise OSError("the disk is full")
        move(source, target)

    monkeypatch.setattr(shutil, "move", failing)
    with pytest.raises(OSError, match="disk is full"):
        publish.publish(staged, out, {"files": {"a.csv": "", "b.csv": ""}}, {"files": before})
    assert publish.hashes(out) == before


@posix_only
def test_a_second_run_at_the_same_time_is_refused(tmp_path):
    with publish.locked(tmp_path), pytest.raises(ValueError, match="another run"):
        reproduce(["overview"], {}, tmp_path)


def test_a_report_of_format_1_stays_whole_beside_new_results(tmp_path):
    """The stored record is never regenerated: it stands for the reports that users have."""
    stored = Path(__file__).parent / "stored/run_format_1.json"
    shutil.copy(stored, tmp_path / "run.json")
    done = run(*QUICK, "--out", ".", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    old, new = (json.loads(path.read_text()) for path in (stored, tmp_path / "run.json"))
    assert old["notebooks"]["overview"].items() <= new["notebooks"]["overview"].items()
    assert all(old[key].items() <= new[key].items() for key in ("parameters", "images"))
    assert "0_overview.html" in (tmp_path / "index.html").read_text("utf-8")


def test_a_papers_tables_on_a_folder_and_its_warnings_on_the_terminal(tmp_path):
    (tmp_path / "scans").mkdir()
    page = fr.datasets.sample("synthetic/strokes")
    Image.fromarray(page.image).save(tmp_path / "scans/50%.png")
    Image.fromarray(page.truth).save(tmp_path / "scans/50%_gt.png")  # white, though the ink is dark
    given = ["-p", "images", "scans", "-p", "truths", "scans", "-p", "judge", "false"]
    done = run("zhao", *given, "--out", "out", cwd=tmp_path)
    assert "zhao: warning: 50%: the scores are near 0" in done.stderr
    table = (tmp_path / "out/tables/zhao_table_7_1.csv").read_text("utf-8")
    assert "50%.png (your own)" in table and "Fingerprint" in table
    assert "zhao," not in (tmp_path / "out/claims.csv").read_text("utf-8")
