"""Threads, fork, and what a fresh process needs."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pictures import disc
from skimage import data

import fuzzyrepro as fr
from fuzzyrepro.core import threads

IMAGE = data.coins()[:151, :203].copy()


@pytest.fixture(autouse=True)
def eager_threads(monkeypatch):
    """Share out even a small picture."""
    monkeypatch.setattr(threads, "_STEPS_WORTH_A_THREAD", 1)
    monkeypatch.setenv("FUZZYREPRO_THREADS", "3")


def outcome(method, mask=None, image=IMAGE):
    result = fr.threshold(image, method, mask=mask)
    return [
        np.asarray(part).tobytes() for part in (result.threshold, result.criterion, result.binary)
    ]


@pytest.mark.parametrize("method", fr.METHODS)
@pytest.mark.parametrize(
    ("mask", "image"),
    [(None, IMAGE), (disc(IMAGE.shape), IMAGE), (None, IMAGE * np.uint16(200))],
    ids=["plain", "masked", "16-bit"],
)
def test_any_thread_count_gives_the_same_bits(method, mask, image, monkeypatch):
    with threads.single_threaded():
        expected = outcome(method, mask, image)
    for count in "1", "2", "7":
        monkeypatch.setenv("FUZZYREPRO_THREADS", count)
        assert outcome(method, mask, image) == expected


def test_strips_cover_the_range_on_more_than_one_thread():
    helped, caller = threading.Event(), threading.get_ident()

    def work(start, stop):
        if threading.get_ident() != caller:
            helped.set()
        assert helped.wait(30)
        return start, stop

    assert threads.in_strips(work, 10, 10) == [(0, 3), (3, 6), (6, 10)]


def test_a_batch_worker_stays_on_its_own_thread():
    with threads.single_threaded():
        assert threads.in_strips(lambda *_: threading.get_ident(), 10, 10) == [
            threading.get_ident()
        ]


@pytest.mark.parametrize("setting", ["0", "-1", "two"])
def test_a_bad_thread_count_is_named(setting, monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_THREADS", setting)
    with pytest.raises(ValueError, match=f"FUZZYREPRO_THREADS .* '{setting}'"):
        fr.otsu(IMAGE)


def test_calls_from_many_threads():
    methods = list(fr.METHODS) * 3
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(outcome, methods)) == [outcome(method) for method in methods]


@pytest.mark.skipif(sys.platform != "linux", reason="fork is safe on Linux only")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_forked_child_works_after_the_parent_used_its_threads():
    expected = [outcome(method) for method in fr.METHODS]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(outcome, fr.METHODS).get(timeout=120) == expected


def run(code, **options):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_importing_and_thresholding_load_nothing_heavy():
    loaded = run("import sys, fuzzyrepro as fr; fr.otsu([1, 9]); print(*sys.modules)")
    heavy = {
        "matplotlib",
        "pandas",
        "IPython",
        "ipykernel",
        "ipywidgets",
        "jupyter_core",
        "skimage",
    }
    assert "fuzzyrepro" in loaded
    assert not heavy & set(loaded)


def test_a_call_while_the_interpreter_exits():
    code = (
        "import atexit; from fuzzyrepro.core.threads import in_strips;"
        "atexit.register(lambda: print(sum(in_strips(lambda a, b: b - a, 10, 10**9))))"
    )
    assert run(code) == ["10"]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_an_install_folder_that_takes_no_cache(tmp_path, home_is_writable):
    """Root ignores permissions, so a file stands wherever a cache folder would be made."""
    package = tmp_path / "site" / "fuzzyrepro"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fr.__file__).parent, package, ignore=ignore)
    for module in list(package.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if home_is_writable else home.touch()
    env = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    code = "import fuzzyrepro as fr; print(fr.__file__, fr.fuzzy_partition([1, 2, 8, 9]).threshold)"
    printed = run(code, cwd=package.parent, env=env | {"HOME": str(home)})
    assert printed == [str(package / "__init__.py"), "2"]
    assert any(tmp_path.rglob("*.nbi")) == home_is_writable
