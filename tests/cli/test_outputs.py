"""What `--out` and the other writers do to the files that are already there."""

import io
import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image, PngImagePlugin

import fuzzyrepro as fr
from fuzzyrepro.cli import main
from fuzzyrepro.core.saving import write_binary

IMAGE = (np.random.default_rng(0).random((40, 50)) ** 3 * 255).astype(np.uint8)
MASK, KEPT = Path("out/x.otsu.png"), Path("out/x.otsu.edited-1.png")


@pytest.fixture(autouse=True)
def run(tmp_path, monkeypatch, capsys):
    """Thresholds into `out`, in a folder that has a/x.png, and returns the notes."""
    monkeypatch.chdir(tmp_path)
    Path("a").mkdir()
    Image.fromarray(IMAGE).save("a/x.png")

    def run(*words, out="out", status=0):
        assert main(["threshold", *words, f"--out={out}"]) == status
        return [line for line in capsys.readouterr().err.splitlines() if "hint:" not in line]

    return run


def corrected(keeps_text):
    with Image.open(MASK) as picture:
        text = PngImagePlugin.PngInfo()
        for key, value in picture.text.items() if keeps_text else ():
            text.add_text(key, value)
        picture.putpixel((0, 0), 255 - picture.getpixel((0, 0)))
        picture.save(MASK, pnginfo=text)


@pytest.mark.parametrize(
    "change",
    [
        lambda: corrected(keeps_text=True),
        lambda: corrected(keeps_text=False),
        lambda: fr.otsu(IMAGE).with_threshold(30).save(MASK),
        lambda: Image.fromarray(IMAGE).save(MASK),
        lambda: MASK.write_text("no picture"),
    ],
)
def test_what_the_user_changed_is_kept_once(run, change):
    run("a")
    ours = MASK.read_bytes()
    change()
    theirs = MASK.read_bytes()
    (line,) = run("a")
    assert "edited" in line and KEPT.name in line
    assert not run("a")
    assert {p: p.read_bytes() for p in Path("out").iterdir()} == {MASK: ours, KEPT: theirs}


def test_an_untouched_mask_is_replaced_also_after_its_project_has_moved(run, monkeypatch):
    run("a")
    Path("moved").mkdir()
    for folder in "a", "out":
        shutil.move(folder, "moved")
    monkeypatch.chdir("moved")
    assert not run(str(Path("a").absolute()), "--foreground", "dark")
    assert list(Path("out").iterdir()) == [MASK]
    np.testing.assert_array_equal(fr.read_truth(MASK), ~fr.otsu(IMAGE).binary)


def test_a_kept_mask_among_the_images_is_not_thresholded(run):
    run("a", out="a")
    fr.otsu(IMAGE).with_threshold(30).save("a/x.otsu.png")
    for _ in range(2):
        run("a/*.png", out="a")
    assert {path.name for path in Path("a").iterdir()} == {"x.png", MASK.name, KEPT.name}


def test_the_same_mask_from_an_earlier_release_is_replaced_in_silence(run):
    Path("out").mkdir()
    fr.otsu(IMAGE).save(MASK)  # it has that release's stamp, and nothing more
    assert not run("a") and list(Path("out").iterdir()) == [MASK]


def test_the_mask_of_another_folders_image_is_kept(run):
    Path("b").mkdir()
    Image.fromarray(IMAGE.T).save("b/x.png")
    run("a")
    (line,) = run("b")
    assert "another image" in line and fr.read_image(KEPT).shape == IMAGE.shape


@pytest.mark.parametrize(("pages", "left"), [(2, "x.otsu.p2.png"), (1, "x.otsu.p0.png, x.otsu.p1")])
def test_the_pages_of_a_stack_that_has_shrunk_are_named(run, pages, left):
    tifffile.imwrite("x.tif", [IMAGE] * 3, photometric="minisblack")
    assert not run("x.tif") and not run("x.tif")
    tifffile.imwrite("x.tif", [IMAGE] * pages, photometric="minisblack")
    (line,) = run("x.tif")
    assert f"no part of this one: {left}" in line


@pytest.mark.parametrize("dpi", [(204, 98), (101600, 101600)], ids=["fax", "0.25 µm"])
@pytest.mark.parametrize("more", [[], ["--classes", "3"]])
def test_a_mask_keeps_the_resolution(run, dpi, more):
    tifffile.imwrite("x.tif", IMAGE, resolution=dpi)
    assert not run("x.tif", *more)
    with Image.open(next(Path("out").iterdir())) as mask:
        assert mask.info["dpi"] == pytest.approx(dpi, abs=0.02)


def test_what_a_png_cannot_keep_earns_a_note(run):
    tifffile.imwrite("map.tif", IMAGE, extratags=[(33550, "d", 3, (10, 10, 0))])
    assert "georeferencing" in run("map.tif")[0]
    tifffile.imwrite("atoms.tif", IMAGE, imagej=True, resolution=(50, 50), metadata={"unit": "nm"})
    assert "pixel size" in run("atoms.tif")[0]


def test_a_tilde_means_home_in_every_path(run, tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path / "a"))
    result = fr.otsu(fr.read_image("~/x.png"))
    result.save("~/x_gt.png")
    result.save("~odd.png")  # no user has that name, so it is a file's
    assert fr.read_truth("~/x_gt.png").tolist() == fr.read_truth("~odd.png").tolist()
    for images, truths in ("~", "~"), ({"x": "~/x.png"}, ["~/x_gt.png"]):
        assert fr.compare(images, "otsu", truths).f_measure.tolist() == [100]
    assert len(list(fr.datasets.from_folder("~/*.png", "~"))) == 1
    assert not run("~/x.png", "--truth=~", out="~/out") and Path("a", MASK).exists()
    assert all(path.parent.samefile("a") for path in fr.plot.save(fr.plot.panels()[0], "~/figure"))
    assert not Path("~").exists()


@pytest.mark.parametrize(
    "write",
    [
        lambda size: fr.otsu(IMAGE[:size]).save("a/mask.png"),
        lambda size: fr.otsu(IMAGE[:size]).save("a/mask.tif"),
        lambda size: fr.plot.save(fr.plot.panels(1, size // 20)[0], "a/figure"),
        lambda size: fr.Record("a").table("t", pd.DataFrame(IMAGE[:size, :3]), show=False),
    ],
)
def test_on_a_full_disk_the_earlier_file_stays_whole(full_disk, write):
    def contents():
        return {path: path.read_bytes() for path in Path("a").rglob("*") if path.is_file()}

    write(20)
    before = contents()
    with pytest.raises(OSError, match=r"too large: 'a/"), full_disk(100):
        write(40)
    assert contents() == before


def test_on_a_full_disk_an_edited_mask_stays_where_it_is(run, full_disk):
    run("a")
    MASK.write_text("edited")
    with full_disk(100):
        (line,) = run("a", status=1)
    assert "x.otsu.png: File too large" in line
    assert [path.read_text() for path in Path("out").iterdir()] == ["edited"]


def test_a_saved_stack_tells_imagej_its_axes_and_keeps_its_stamp():
    binary = np.stack([IMAGE > 99] * 6).reshape(2, 3, *IMAGE.shape)
    data = write_binary("x.tif", binary, "black", axes=("time", "slice")).read_bytes()
    assert tifffile.TiffFile(io.BytesIO(data)).series[0].axes == "TZYX"
    np.testing.assert_array_equal(fr.read_truth("x.tif", 5), IMAGE > 99)


def test_a_name_that_is_not_utf_8_is_shown_escaped():
    try:
        Path("a/x.png").rename(os.fsdecode(b"a/g\xe9.png"))
        Path(os.fsdecode(b"a/h\xe9.png")).write_text("no picture")
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    table = fr.compare("a", "otsu")
    assert table.image.tolist() == [r"a/g\udce9.png", r"a/h\udce9.png"]
    assert table.error[1].startswith(r"a/h\udce9.png: not an image")
    assert next(fr.datasets.from_folder("a")).name == r"g\udce9.png"
