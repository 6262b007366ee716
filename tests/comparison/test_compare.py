import os
import signal
import threading
import weakref
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import tifffile
from pandas.testing import assert_frame_equal
from PIL import Image
from skimage.filters import threshold_otsu

import fuzzyrepro as fr
from fuzzyrepro.batch.rows import rows_of
from fuzzyrepro.cli import main
from fuzzyrepro.core.threads import in_strips

OBJECT = np.hypot(*np.ogrid[-16:16, -20:20]) < 9


def scene(seed):
    noise = np.random.default_rng(seed).integers(0, 40, OBJECT.shape)
    return (noise + 150 * OBJECT + seed).astype(np.uint8)


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """`images` and `truth` in the working folder: 12 pairs, of which image 5 is cut short."""
    monkeypatch.chdir(tmp_path)
    Path("images").mkdir()
    Path("truth").mkdir()
    for number in range(12):
        Image.fromarray(scene(number)).save(f"images/{number}.png")
        Image.fromarray(OBJECT).save(f"truth/{number}_GT.bmp")
    os.truncate("images/5.png", 200)


def test_a_failing_image_is_a_row_and_the_rest_go_on(folders):
    table = fr.compare("images", ["otsu", "kapur"], "truth")
    assert " ".join(table) == (
        "image page method threshold foreground_share eta f_measure psnr drd iou error notes"
    )
    assert table.image.tolist() == [str(Path(f"images/{n // 2}.png")) for n in range(24)]
    assert table.error.dropna().index.tolist() == [10, 11]
    assert table.error[10].startswith(f"{Path('images/5.png')}: truncated")
    otsu = table.query("method == 'otsu' and error.isna()")
    assert otsu.threshold.tolist() == [threshold_otsu(scene(n)) for n in range(12) if n != 5]
    assert set(otsu.f_measure) == {100}
    assert set(otsu.foreground_share) == {OBJECT.mean()}


def test_every_form_of_images_and_truths(folders):
    arrays, paths = [scene(0), scene(1)], ["images/0.png", Path("images/1.png")]
    calls = [
        (paths, "truth"),
        (iter(paths), iter(["truth/0_GT.bmp", OBJECT])),
        (paths, {"0.png": OBJECT, "1": "truth/1_GT.bmp"}),
        ({"a": arrays[0], "b": paths[1]}, {"b": OBJECT, "a": OBJECT * 7}),
        (dict(enumerate(arrays)), "truth"),
        (arrays, OBJECT),
        (np.stack(arrays), np.stack([OBJECT] * 2)),
        (list(map(Image.fromarray, arrays)), [OBJECT] * 2),
    ]
    for images, truths in calls:
        table = fr.compare(images, "otsu", truths)
        assert table.threshold.tolist() == list(map(threshold_otsu, arrays))
        assert table.iou.tolist() == [1, 1]


def test_pages_and_the_default_methods(tmp_path):
    tifffile.imwrite(tmp_path / "stack.tif", np.stack([scene(0), scene(9)]))
    table = fr.compare(tmp_path / "stack.tif")
    assert table.method.tolist() == [*fr.METHODS] * 2
    assert table.error.isna().all()
    for row in table.itertuples():
        result = fr.threshold(scene(9 * row.page), row.method)
        assert row.foreground_share == result.binary.mean()
        assert np.isnan(row.threshold) == (np.ndim(result.threshold) > 0)


@pytest.mark.filterwarnings("ignore:the objects in the image look bright")
def test_every_form_of_method():
    def spoils(image):
        image[:] = 0
        return 100

    def mask(image, foreground):
        return (image > 100) == (foreground == "bright")

    methods = [spoils, mask, lambda image: np.full(image.shape, 99.5), lambda image: 99.5, fr.otsu]
    methods += [partial(threshold_otsu, nbins=9), ("otsu", {"bins": 8})]
    table = fr.compare(scene(0), methods, ~OBJECT, foreground="dark")
    labels = ["spoils", "mask", "<lambda>", "<lambda> #2", "otsu", "threshold_otsu", "otsu(bins=8)"]
    assert table.method.tolist() == labels
    assert table.eta.tolist() == [100] * 7
    assert table.threshold[:4].fillna(-1).tolist() == [100, -1, -1, 99.5]
    assert fr.compare(scene(0), {"mine": mask, "pair": ["otsu", {}]}).method.tolist() == [
        "mine",
        "pair",
    ]
    assert len(fr.compare(scene(0), ("otsu", {"bins": 8}))) == 1


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda image: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda image: None, "returned NoneType"),
        (lambda image: (3, image), "returned tuple"),
        (lambda image: np.nan, "returned NaN"),
        (lambda image: image.T > 9, "of shape (40, 32)"),
        (lambda image: (image > 99) * 255, "a mask as numbers"),
    ],
)
def test_a_failing_function_spoils_only_its_own_row(function, cause):
    table = fr.compare(scene(0), [function, "otsu"])
    assert cause in table.error[0]
    assert table.error.isna()[1]


@pytest.mark.parametrize(
    ("truths", "cause"),
    [
        ({}, "no key 0"),
        ([OBJECT.T], "shape"),
        (["x.png"], "x.png: No such"),
        (iter([]), "no truth"),
    ],
)
def test_a_faulty_truth_keeps_the_threshold(truths, cause):
    (row,) = fr.compare([scene(0)], "otsu", truths).itertuples()
    assert cause in row.error
    assert row.threshold == threshold_otsu(scene(0))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"methods": "otzu"}, "did you mean otsu"),
        ({"methods": ("ioac", {"window": -1})}, "window must be"),
        ({"methods": []}, "methods is empty"),
        ({"foreground": "black"}, "'bright' or 'dark'"),
        ({"truths": [OBJECT] * 2}, "1 images but 2 truths"),
    ],
)
def test_a_mistake_in_the_call_is_raised(options, cause):
    with pytest.raises(ValueError, match=cause):
        fr.compare([scene(0)], **options)


def test_an_inverted_truth_earns_a_hint_and_can_be_stated():
    with pytest.warns(UserWarning, match="truth_foreground"):
        fr.compare(scene(0), "otsu", ~OBJECT)
    assert fr.compare(scene(0), "otsu", ~OBJECT, truth_foreground="dark").eta[0] == 100


def test_only_a_few_images_are_alive_at_once(monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_THREADS", "2")
    made, alive = [], []

    def images():
        for seed in range(60):
            made.append(weakref.ref(image := scene(seed)))
            alive.append(sum(reference() is not None for reference in made))
            yield image

    assert len(fr.compare(images(), "otsu")) == 60
    assert max(alive) <= 8


def test_a_batch_uses_every_core_once(monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_THREADS", "2")
    together = threading.Barrier(2, timeout=20)

    def strips(image):
        return len(in_strips(lambda start, stop: None, 100, 10**9))

    def strips_side_by_side(image):
        together.wait()
        return strips(image)

    assert fr.compare([scene(0)] * 4, strips_side_by_side).threshold.tolist() == [1] * 4
    assert fr.compare(scene(0), strips).threshold.tolist() == [2]


def test_a_process_pool_gives_the_same_table(folders):
    expected = fr.compare("images", "otsu", "truth")
    with ProcessPoolExecutor(2) as pool:
        assert_frame_equal(fr.compare("images", "otsu", "truth", executor=pool), expected)


def dies_on_seed_3(image):
    if np.array_equal(image, scene(3)):
        os._exit(1)
    return 99


def test_a_broken_pool_keeps_the_finished_rows():
    with ProcessPoolExecutor(1) as pool:
        table = fr.compare(map(scene, range(40)), dies_on_seed_3, executor=pool)
    assert table.threshold.dropna().tolist() == [99] * 3
    assert table.error[3:].str.startswith("BrokenProcessPool").tolist() == [True] * 37


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.mark.slow
def test_the_command_line_on_dask(client, folders, capsys):
    command = ["threshold", "images", "--truth", "truth", "--out", "out"]
    assert main([*command, "--scheduler", client.scheduler.address]) == 1
    on_cluster = capsys.readouterr().out
    assert len(list(Path("out").iterdir())) == 11
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 12
    main(command)
    assert on_cluster == capsys.readouterr().out


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_dask_gives_the_serial_table_even_if_a_worker_is_killed(client, folders, monkeypatch):
    fuse, sixth = Path("fuse").absolute(), scene(6)

    def dies_once(image):
        if np.array_equal(image, sixth) and fuse.exists():
            fuse.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        return image.mean()

    run = partial(fr.compare, "images", ["otsu", dies_once], "truth")
    monkeypatch.setenv("FUZZYREPRO_THREADS", "1")
    serial = run()
    assert_frame_equal(run(executor=client.get_executor()), serial)
    fuse.touch()
    assert_frame_equal(run(executor=client.get_executor()), serial)
    assert not fuse.exists()


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_job_that_breaks_down_becomes_a_row_and_the_rest_go_on(threads, monkeypatch):
    def second_runs_out(job, plan, **options):
        if job.name == "b":
            raise MemoryError("no room")
        return rows_of(job, plan, **options)

    monkeypatch.setenv("FUZZYREPRO_THREADS", threads)
    monkeypatch.setattr("fuzzyrepro.batch.runner.rows_of", second_runs_out)
    table = fr.compare(dict.fromkeys("abc", scene(0)), "otsu", OBJECT)
    assert table.f_measure.notna().tolist() == [True, False, True] and "no room" in table.error[1]


def test_a_channel_axis_is_not_taken_for_columns_of_a_stack():
    image = scene(0)
    expected = fr.compare(image, "ioac", OBJECT)
    assert_frame_equal(fr.compare(image[..., None], "ioac", OBJECT[..., None]), expected)
    (error,) = fr.compare(np.dstack([image, image]), "otsu").error
    assert "grey and alpha: call fr.to_grey" in error


def test_one_open_file_is_the_truth_of_all(folders):
    with Path("truth/0_GT.bmp").open("rb") as truth:
        table = fr.compare([scene(0)] * 100, "otsu", truth)
    assert table.f_measure.tolist() == [100] * 100


def test_auto_scores_either_side_against_either_kind_of_truth(tmp_path):
    images = {"bright": scene(0), "dark": ~scene(0)}
    for name, truth in {"white.png": OBJECT, "black.png": ~OBJECT}.items():
        Image.fromarray(truth).save(tmp_path / name)
        table = fr.compare(images, ["otsu", threshold_otsu], tmp_path / name, foreground="auto")
        assert table.foreground.tolist() == table.image.tolist()
        assert table.f_measure.tolist() == [100] * 4


def test_a_wrongly_set_batch_earns_one_warning(folders):
    with pytest.warns(UserWarning, match="11 of 11 images look bright") as warned:
        fr.compare("images", ["otsu", "kapur"], "truth", foreground="dark")
    assert len(warned) == 1


def test_pixels_without_data_and_void_labels_are_not_scored():
    hidden = np.zeros(OBJECT.shape, bool)
    hidden[10:14] = True
    assert fr.compare(np.ma.array(scene(0), mask=hidden), "otsu", OBJECT).eta[0] == 100
    assert fr.compare(scene(0), "otsu", np.where(hidden, 9, OBJECT), truth_void=9).eta[0] == 100


def test_the_channel_of_arrays_and_of_a_stack(tmp_path):
    planes = [scene(0), scene(20), scene(40)]
    tifffile.imwrite(tmp_path / "x.tif", np.stack(planes), imagej=True, metadata={"axes": "CYX"})
    table = fr.compare([np.dstack(planes), tmp_path / "x.tif"], "otsu", OBJECT, channel=1)
    assert table.threshold.tolist() == [threshold_otsu(planes[1])] * 2
    assert table.f_measure.tolist() == [100] * 2


def test_a_simpleitk_image_is_one_row():
    image = pytest.importorskip("SimpleITK").GetImageFromArray(scene(0))
    assert fr.compare(image, "otsu", OBJECT).f_measure.tolist() == [100]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("image", "truth", "pattern"),
    [
        *[
            ("x{}", f"x{{}}{mark}", None)
            for mark in ("_masks", "_seg", "_Segmentation", "_manual1")
        ],
        *[("x{}", f"x{{}}{mark}", None) for mark in ("_cp_masks", "-GroundTruth", "_estGT", "gt")],
        *[("x{}", f"{mark}x{{}}", None) for mark in ("mask_", "gt_", "Label-")],
        ("{}_training", "{}_manual1", None),
        ("image{}", "mask{}", None),
        ("face{}_mask", "face{}_mask_gt", None),
        ("x{}", "x{}_outline", "*_outline"),
        ("x{}", "drawn x{}", "drawn {stem}.png"),
        ("t{}", "answer{}", "t*=answer*"),
    ],
)
def test_truths_beside_their_images_are_paired_and_not_thresholded(tmp_path, image, truth, pattern):
    for number in (1, 11):
        Image.fromarray(np.roll(scene(0), number)).save(tmp_path / f"{image.format(number)}.tif")
        Image.fromarray(np.roll(OBJECT, number)).save(tmp_path / f"{truth.format(number)}.png")
    table = fr.compare(tmp_path, "otsu", tmp_path, truth_pattern=pattern)
    assert table.f_measure.tolist() == [100, 100]
    samples = fr.datasets.from_folder(tmp_path, tmp_path, foreground="auto", truth_pattern=pattern)
    assert [(each.foreground, each.truth.sum()) for each in samples] == [
        ("bright", OBJECT.sum())
    ] * 2


def test_nothing_that_may_be_an_image_is_passed_over_in_silence(tmp_path):
    (tmp_path / "more").mkdir()
    for name in ("x.png", "x_gt.png", "lost_gt.png", "more/y.png"):
        Image.fromarray(OBJECT).save(tmp_path / name)
    (tmp_path / "scan.xyz").write_bytes(bytes(99))
    (tmp_path / "readme.txt").write_text("Dear all,")
    with pytest.warns(
        UserWarning, match=r"(?s)scan\.xyz.*lost_gt\.png.*not searched: more"
    ) as warned:
        assert len(fr.compare(tmp_path, "otsu", tmp_path)) == 1
    assert "readme" not in str(warned[0].message)


def test_when_a_cluster_closes_the_rows_say_so_and_the_earlier_ones_stay():
    class Closing(Executor):
        """As Dask's does, it cancels what is under way and then refuses more."""

        states = iter(["open", "closing", "closed"])

        def submit(self, function, *arguments):
            future, state = Future(), next(self.states)
            if state == "closed":
                raise RuntimeError("Client is closed")
            future.set_result(function(*arguments)) if state == "open" else future.cancel()
            return future

    table = fr.compare([scene(0)] * 3, "otsu", executor=Closing())
    assert table.threshold.notna().tolist() == [True, False, False]
    assert all("closed" in error for error in table.error[1:])
