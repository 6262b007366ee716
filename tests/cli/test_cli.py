import csv
import io
import os
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import tifffile
from comparison.test_compare import OBJECT, scene
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.cli import main

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, signals or names of POSIX")


@pytest.fixture(autouse=True)
def in_a_folder_with_one_image(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("x.png", scene(0))


@pytest.fixture
def run(capsys):
    def run(*words):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        rows = list(csv.DictReader(io.StringIO(out, newline="")))
        return SimpleNamespace(status=status, out=out, rows=rows, errors=err.splitlines())

    return run


def save(name, image):
    Path(name).parent.mkdir(exist_ok=True)
    Image.fromarray(image).save(name)


def test_parameters_go_to_the_methods_that_have_them(run):
    done = run(
        *[
            "threshold",
            "x.png",
            "--method",
            "otsu",
            "--method",
            "ioac",
            "-p",
            "window",
            "2e1",
            "--out",
            "o",
        ]
    )
    assert done.out.startswith("file,page,method,threshold,foreground_share,output\n")
    for row, result in zip(
        done.rows, [fr.otsu(scene(0)), fr.ioac(scene(0), window=20)], strict=True
    ):
        assert row["threshold"] == str(result.threshold)
        assert Path(row["output"]) == Path(f"o/x.{result.method}.png")
        assert np.array_equal(Image.open(row["output"]), result.binary * 255)
    assert done.status == 0


def test_truths_beside_their_images(run):
    save("x_gt.png", OBJECT)
    done = run("threshold", ".", "--truth", ".")
    assert [(row["file"], row["f_measure"]) for row in done.rows] == [("x.png", "100.0")]
    assert done.errors == []
    done = run("threshold", ".", "--truth", ".", "--truth-foreground", "dark")
    assert done.rows[0]["f_measure"] == "0.0"
    assert "hint: x.png scores near 0" in done.errors[0]


def test_bad_files_get_a_line_each_and_the_rest_go_on(run):
    Path("cut.png").write_bytes(Path("x.png").read_bytes()[:99])
    Path("empty.tif").touch()
    Path("letter.jpg").write_text("Dear all,")
    done = run("threshold", "gone.png", "--method", "otsu", "--method", "kapur", ".")
    assert (done.status, [row["file"] for row in done.rows]) == (1, ["x.png"] * 2)
    starts = [
        "gone.png: No such",
        "cut.png: truncated",
        "empty.tif: the file is",
        "letter.jpg: not",
    ]
    errors = [line for line in done.errors if "files done" not in line]
    for line, start in zip(errors, starts, strict=True):
        assert line.startswith(f"fuzzyrepro: {start}")


def test_no_two_inputs_share_an_output(run):
    names = ["a/x.png", "b/x.png", "b/x.tif", "b/X.bmp", "b/a_x.png", "b/b/x.png", "s.otsu.p0.png"]
    names += ["b/" + "é" * 120 + end for end in ("1.png", "2.png")]
    for number, name in enumerate(names):
        save(name, np.roll(scene(0), number, axis=1))
    tifffile.imwrite("s.tif", np.stack([scene(1), scene(2).T.reshape(32, 40)]))
    done = run("threshold", *names, "s.tif", "--out", "o")
    assert len({path.name.casefold() for path in Path("o").iterdir()}) == len(done.rows) == 11
    for row in done.rows:
        expected = fr.otsu(fr.read_image(row["file"], int(row["page"]))).binary
        assert np.array_equal(Image.open(row["output"]), expected * 255)


@posix
@pytest.mark.parametrize("words", [["."], ["x.png", "link"], ["x.png", "--truth", "link"]])
def test_an_input_is_never_overwritten(run, words):
    save("x.otsu.png", np.roll(OBJECT, 1))
    Path("link").symlink_to("x.otsu.png")
    before = Path("x.otsu.png").read_bytes()
    assert run("threshold", *words, "--out", str(Path.cwd())).status == 0
    assert Path("x.otsu.png").read_bytes() == before


@posix
def test_any_name_stays_one_cell_of_text(run):
    names = ["=1+1.png", 'a,"b" 画.png', "c\rd.png", "e\nf.png"]
    for name in names:
        save(name, scene(0))
    done = run("threshold", *names, "--out", "=o")
    assert [row["file"] for row in done.rows] == ["'=1+1.png", *names[1:]]
    assert done.rows[0]["output"] == "'=o/=1+1.otsu.png"


def test_a_name_that_is_not_utf_8(run):
    try:
        save(name := os.fsdecode(b"g\xe9.png"), scene(0))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    assert run("threshold", name, "--out", "o").rows[0]["file"] == r"g\udce9.png"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "required: command"),
        ("threshold", "required: PATH"),
        ("threshold x.png --method otzu", "did you mean otsu"),
        ("threshold x.png --methd otsu", "unknown arguments: --methd"),
        ("threshold x.png -p window 9", "unknown otsu parameter 'window'"),
        ("threshold x.png --method ioac -p window -3", "window must be"),
        ("threshold x.png -p bins [", "not valid YAML"),
        ("threshold x.png --foreground black", "invalid choice"),
        ("threshold x.png --truth nowhere", "nowhere: No such file"),
        ("threshold x.png --truth .", "no truth named x"),
        ("threshold x.png --truth-foreground dark", "needs --truth"),
        ("threshold x.png --out-objects black", "needs --out"),
        ("threshold x.png --truth . --truth-pattern gt", "--truth-pattern needs one *"),
        ("threshold x.png --channel cyan", "no channel 'cyan'"),
        ("threshold x.png --classes 1", "classes must be"),
        ("threshold x.png --classes 3 --method zhao", "several classes need one of"),
        ("threshold x.png --classes 3 --truth .", "takes neither --truth"),
        ("threshold *.tif", "*.tif: "),
        ("threshold x.png --out x.png", "is a file"),
        ("threshold x.png --scheduler=", "needs an address"),
        ("lab --no-browser", "after --"),
    ],
)
def test_a_mistake_gets_one_line(run, command, cause):
    done = run(*command.split())
    assert done.status != 0
    assert len(done.errors) == 1
    assert cause in done.errors[0]


def test_methods_and_version(run):
    listing = run("methods").out
    for name, method in fr.METHODS.items():
        assert f"{name}: {method.summary}" in listing
    assert "block = 25 " in listing
    assert run("--version").out == f"fuzzyrepro {version('fuzzyrepro')}\n"


@pytest.mark.parametrize(
    ("words", "target", "expected"),
    [
        (["reproduce"], "report.run.reproduce", ([], {}, Path("build"))),
        (
            ["reproduce", "zhao", "-p", "a", "[1e-3, no]", "-p", "b", "2024-01-02", "dutta"],
            "report.run.reproduce",
            (["zhao", "dutta"], {"a": [0.001, False], "b": "2024-01-02"}, Path("build")),
        ),
        (["fetch"], "images.download.fetch_all", ()),
        (["lab", "--", "--port", "9"], "report.lab.launch", (None, ["--port", "9"])),
        (["lab", "mine"], "report.lab.launch", (Path("mine"), [])),
    ],
)
def test_the_other_commands_are_wired(run, monkeypatch, words, target, expected):
    calls = []

    def refuse(*arguments):
        calls.append(arguments)
        raise RuntimeError("not today")

    module, _, name = f"fuzzyrepro.{target}".rpartition(".")
    monkeypatch.setitem(sys.modules, module, SimpleNamespace(**{name: refuse}))
    done = run(*words)
    assert (calls, done.status, done.errors) == ([expected], 1, ["fuzzyrepro: not today"])


def test_the_command_line_loads_nothing_heavy():
    code = "import sys; from fuzzyrepro.cli import main; main(); print(*sys.modules)"
    words = [sys.executable, "-c", code, "threshold", "x.png", "--out", "o"]
    modules = subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()
    assert {"pandas", "matplotlib", "skimage", "distributed", "IPython"}.isdisjoint(modules)


def test_it_works_with_its_streams_closed(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["threshold", "missing.png", "x.png", "--out", "o"]) == 1
    assert np.array_equal(Image.open("o/x.otsu.png"), OBJECT * 255)


@posix
@pytest.mark.parametrize("status", [130, 141], ids=["Ctrl-C", "closed pipe"])
def test_it_ends_quietly_and_leaves_whole_files(monkeypatch, status):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    for number in range(3000):  # more rows than a pipe holds, so it cannot finish first
        os.link("x.png", f"{number}.png")
    with subprocess.Popen(
        [sys.executable, "-m", "fuzzyrepro", "threshold", ".", "--out", "o"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        if status == 130:
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == status
    assert [line for line in errors.splitlines() if "files done" not in line] == []
    written = list(Path("o").iterdir())
    assert 0 < len(written) < 3000
    assert all(np.array_equal(Image.open(path), OBJECT * 255) for path in written)


def test_classes(run):
    save("steps.png", steps := np.tile(np.uint8([10, 10, 90, 200]), (4, 2)))
    done = run("threshold", "steps.png", "--classes", "3", "--out", "o")
    assert done.out.splitlines()[0].endswith(
        "threshold_1,threshold_2,share_0,share_1,share_2,output"
    )
    assert list(done.rows[0].values())[3:8] == ["10", "90", "0.5", "0.25", "0.25"]
    assert np.array_equal(Image.open("o/steps.otsu_3_classes.png"), steps // 90)


def test_a_channel_and_the_note_that_asks_for_it(run):
    save("c.png", scene(0)[..., None] * np.uint8([0, 0, 1]))
    assert "set --channel to blue" in run("threshold", "c.png").errors[0]
    done = run("threshold", "c.png", "--channel", "2")
    assert (done.rows[0]["threshold"], done.errors) == (str(fr.otsu(scene(0)).threshold), [])


def test_auto_reports_each_side_and_a_wrong_side_earns_one_hint(run):
    for name in "ab":
        save(f"{name}.png", ~scene(0))
    done = run("threshold", ".", "--foreground", "auto")
    assert [row["foreground"] for row in done.rows] == ["dark", "dark", "bright"]
    assert {float(row["foreground_share"]) for row in done.rows} == {OBJECT.mean()}
    (hint,) = [line for line in run("threshold", ".").errors if "hint" in line]
    assert "2 of 3 images look dark" in hint and "--foreground" in hint


@pytest.mark.parametrize("name", [".", "*.png"])
@pytest.mark.parametrize("truth", [[], ["--truth", "."]])
def test_a_second_run_into_the_input_folder_replaces_the_first(run, name, truth):
    if truth:
        save("x_mask.png", OBJECT)
    first = run("threshold", name, "--out", ".", *truth)
    files = set(Path().iterdir())
    second = run("threshold", name, "--out", ".", *truth, "--out-objects", "black")
    assert (second.out, second.errors, set(Path().iterdir())) == (first.out, [], files)
    assert np.array_equal(Image.open("x.otsu.png"), ~OBJECT * 255)


@pytest.mark.parametrize("foreground", ["bright", "dark"])
@pytest.mark.parametrize("objects", ["white", "black"])
def test_the_results_of_one_run_are_the_truths_of_the_next(run, foreground, objects):
    common = "threshold", "x.png", "--foreground", foreground
    run(*common, "--out", "masks", "--out-objects", objects)
    assert run(*common, "--truth", "masks").rows[0]["f_measure"] == "100.0"
    run(*common, "--out", ".")
    assert "no truth named x" in run(*common, "--truth", ".").errors[0]


def test_the_baselines_by_name(run):
    names = ["li", "yen", "triangle", "isodata", "sauvola", "niblack"]
    done = run("threshold", "x.png", *(f"--method={name}" for name in names), "-p", "k", "0.1")
    for name, row in zip(names, done.rows, strict=True):
        result = fr.threshold(scene(0), name, **({"k": 0.1} if name in names[4:] else {}))
        assert (row["method"], float(row["foreground_share"])) == (name, result.binary.mean())


def test_wildcards_and_a_console_in_cp1252(monkeypatch):
    save("[old] scans/Łódź.png", scene(0))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["threshold", "[old] scans/*.png"]) == 0
    assert "Łódź.png,0,otsu" in sys.stdout.buffer.getvalue().decode("utf-8")


@pytest.mark.parametrize("folder", ["Plate #1", "007", "2024_01", "no", "[old] scans", "a: b", "~"])
def test_a_notebook_gets_a_path_as_typed(run, monkeypatch, folder):
    calls = []
    runner = SimpleNamespace(reproduce=lambda *arguments: calls.append(arguments[1]))
    monkeypatch.setitem(sys.modules, "fuzzyrepro.report.run", runner)
    others = ["-p", "shown", "2", "-p", "truths", "null"]
    run("reproduce", "your_images", "-p", "folder", folder, *others)
    assert calls == [{"folder": folder, "shown": 2, "truths": None}]


@pytest.mark.parametrize(
    ("name", "typed", "expected"),
    [
        *[("images", path, path) for path in ("Plate #1", "007", "[old] scans")],
        ("images", "{}", {}),
        ("images", "Lincoln: a.png", {"Lincoln": "a.png"}),
        ("foreground", "{Lincoln: dark}", {"Lincoln": "dark"}),
        ("methods", "run #1/mine.py:my_method", ["run #1/mine.py:my_method"]),
        ("methods", "[otsu, mine.py:my_method]", ["otsu", "mine.py:my_method"]),
    ],
)
def test_a_notebook_gets_a_collection_or_one_piece_of_text(run, monkeypatch, name, typed, expected):
    from fuzzyrepro.report import notebooks

    calls = []
    runner = SimpleNamespace(reproduce=lambda *arguments: calls.append(arguments[1]))
    monkeypatch.setitem(sys.modules, "fuzzyrepro.report.run", runner)
    book = "pal_ghosh" if name == "images" else "your_images"
    run("reproduce", book, "-p", name, typed)
    assert notebooks.settings(notebooks.choose([book]), calls[0])[book][name] == expected
