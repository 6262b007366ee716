"""The explorer as a user meets it: with a mouse and a keyboard, in Chromium."""

import base64
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from chromium import PATIENCE, expect, open_tab, pick_method, running_lab, running_notebook, upload
from driving import z_stack
from PIL import Image

import fuzzyrepro as fr

pytestmark = pytest.mark.browser

COINS = fr.datasets.load("skimage/coins")
IMAGE, RESULT = (f".fr-panel:nth-child({number})" for number in (1, 2))
# 64×64 pixels of level 200, with a bar of 16×8 at level 40. No dependency can encode HEIC.
HEIC = base64.b64decode(
    "AAAAHGZ0eXBoZWl4AAAAAG1pZjFoZWl4bWlhZgAAATptZXRhAAAAAAAAACFoZGxyAAAAAAAAAABwaWN0AAAAAAAAAAAA"
    "AAAAAAAAACJpbG9jAAAAAERAAAEAAQAAAAABXgABAAAAAAAAAIEAAAAjaWluZgAAAAAAAQAAABVpbmZlAgAAAAABAABo"
    "dmMxAAAAAA5waXRtAAAAAAABAAAAumlwcnAAAACcaXBjbwAAAHJodmNDAQQIAAAAAAAAAAAAHvAA/Pz4+AAADwNgAAEA"
    "F0ABDAH//wQIAAADAJ/4AAADAAAeugJAYQABACZCAQEECAAAAwCf+AAAAwAAHsCCBBZbqSSmubAgAAADAyAAAAMAIWIA"
    "AQAHRAHBcrAiQAAAABRpc3BlAAAAAAAAAEAAAABAAAAADnBpeGkAAAAAAQgAAAAWaXBtYQAAAAAAAAABAAEDgQIDAAAA"
    "iW1kYXQAAAB9KAGuDHDxc60y3+WCG/3Z+cF/jIVZRfz7b+QDChjb87n+4yIGMoO9tM4d/aXdCTrz0jw82NPwaIO/VkKg"
    "nnR4znSZ4+4MuC6cktfKDi3KrbNuD/Ub5j/P3GSQiyckYZoRmBc1rX2Ve/1wE5a23fOYZDWfPyYflOXGxpnUX8A="
)
PIXELS = """(canvas, [x, y, width, height]) =>
    [...canvas.getContext("2d").getImageData(x, y, width, height).data]"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(scope="module")
def page(lab):
    with running_notebook(lab) as page:
        yield page


def shows(page, result):
    expect(page, f"{RESULT} .fr-aside").to_have_text(f"t = {result.threshold}")


def start(page, image, method):
    """Begin with an image that is fresh and fitted, whatever the last test left."""
    open_tab(page, "Result")
    page.locator(".fr-paint select").select_option(label="binary")
    for name in "synthetic/disc", image:
        pick_image(page, name)
    pick_method(page, method)
    for reset in page.get_by_role("button", name="reset", exact=True).all():
        reset.click()


def pick_image(page, name):
    page.locator(".fr-image select").select_option(label=name)
    expect(page, f"{IMAGE} .fr-name").to_contain_text(name)


def open_file(page, path):
    upload(page, ".fr-upload", path)
    expect(page, f"{IMAGE} .fr-name").to_contain_text(Path(path).name)


def enter(page, box, value):
    page.locator(f"{box} input").fill(str(value))
    page.keyboard.press("Enter")


def save(page, lab, button, stem):
    """Double-click a button that saves, and return the stem's path."""
    enter(page, ".fr-stem", stem)
    page.get_by_role("button", name=button, exact=True).dblclick()
    expect(page, ".fr-done").to_contain_text(stem)
    return f"{lab['root_dir']}/{stem}"


def cells(page):
    expect(page, ".fr-table").to_have_attribute("aria-busy", "false")
    rows = page.locator(".fr-table tbody tr").all_inner_texts()
    return [row.split("\t") for row in rows]


def drag(page, slider, share):
    """Drag a slider's handle to that share of its track."""
    page.locator(f"{slider} .noUi-handle").hover()
    track = page.locator(f"{slider} .noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=3)
    page.mouse.up()


def press(page, name):
    page.locator(".fr-app").get_by_role("button", name=name, exact=True).click()


def settled(page):
    """Wait until the pictures are those of the last gesture."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    expect(page, ".fr-viewer").to_have_attribute("aria-busy", "false")


def move(page, panel, x, y, steps=1):
    box = page.locator(f"{panel} canvas").bounding_box()
    page.mouse.move(box["x"] + x + 0.5, box["y"] + y + 0.5, steps=steps)


def point_at(page, panel, x, y):
    """Move the pointer to a place in a panel, and return the image's pixel that is read out."""
    page.mouse.move(0, 0)
    settled(page)
    move(page, panel, x, y)
    expect(page, ".fr-readout").to_contain_text("value")
    place = page.locator(".fr-readout").inner_text().partition(" · ")[0]
    return tuple(int(part[2:]) for part in place.split(", "))


def colours(page, panel, x, y, width=1, height=1):
    settled(page)
    data = page.locator(f"{panel} canvas").evaluate(PIXELS, [x, y, width, height])
    return np.reshape(data, (height, width, 4))[..., :3]


def test_the_server_wants_its_token(lab):
    def status(query):
        connection = HTTPConnection("127.0.0.1", lab["port"], timeout=PATIENCE)
        connection.request("GET", f"/api/contents{query}")
        with connection.getresponse() as response:
            return response.status

    assert (status(""), status(f"?token={lab['token']}")) == (403, 200)


def test_run_all_ends_on_the_app_which_takes_the_windows_room(page):
    expect(page, ".fr-app").to_be_in_viewport(ratio=0.99)
    for width, height in (1920, 1080), (1366, 768):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_timeout(300)
        app, room, grid = (
            page.locator(each).bounding_box() for each in (".fr-app", ".jp-Notebook", ".fr-grid")
        )
        assert 0.9 * room["height"] < app["height"] <= room["height"]
        assert app["x"] + app["width"] <= room["x"] + room["width"]
        assert grid["width"] * grid["height"] > 0.5 * app["width"] * app["height"]


def test_the_wheel_zooms_about_the_pointer_and_both_panels_follow(page):
    start(page, "skimage/coins", "huang")
    result = fr.huang(COINS)
    before = point_at(page, IMAGE, 120, 200)
    for _ in range(4):
        page.mouse.wheel(0, -240)
    settled(page)
    assert int(page.locator(".fr-percent").inner_text()[:-1]) > 1000
    x, y = point_at(page, RESULT, 120, 200)
    assert (x, y) == pytest.approx(before, abs=1)
    expect(page, ".fr-readout").to_contain_text(
        f"value {COINS[y, x]} · threshold {result.threshold} · "
        f"membership {result.membership[y, x]:.2f}"
    )


def test_a_drag_pans_and_at_one_to_one_the_screen_holds_the_binary(page):
    camera = fr.datasets.load("skimage/camera")
    start(page, "skimage/camera", "otsu")
    press(page, "1:1")
    before = point_at(page, IMAGE, 100, 100)
    page.mouse.down()
    move(page, IMAGE, 140, 120, steps=3)
    page.mouse.up()
    x, y = point_at(page, RESULT, 140, 120)
    assert (x, y) == before
    binary = fr.otsu(camera, foreground="dark").binary[y : y + 90, x : x + 90]
    assert 0 < binary.mean() < 1
    assert np.array_equal(colours(page, RESULT, 140, 120, 90, 90)[..., 0], 255 * binary)
    page.keyboard.press("ArrowLeft")
    assert point_at(page, IMAGE, 140, 120)[0] < x


def test_fill_outline_and_opacity(page):
    def magenta():
        red, green, _ = np.moveaxis(colours(page, RESULT, 100, 150, 120, 120), -1, 0)
        return np.count_nonzero(red - green > 60)

    start(page, "skimage/coins", "otsu")
    areas = {}
    for paint in "fill", "outline":
        page.locator(".fr-paint select").select_option(label=paint)
        page.wait_for_timeout(500)
        areas[paint] = magenta()
    assert areas["fill"] > 2 * areas["outline"] > 0
    drag(page, ".fr-opacity", 0)
    page.wait_for_timeout(500)
    assert magenta() == 0
    drag(page, ".fr-opacity", 0.6)


def test_a_drawn_rectangle_becomes_the_mask(page):
    start(page, "skimage/coins", "otsu")
    right, bottom = point_at(page, IMAGE, 200, 260)
    press(page, "Region")
    left, top = point_at(page, IMAGE, 30, 130)
    page.mouse.down()
    move(page, IMAGE, 200, 260, steps=3)
    page.mouse.up()
    inside = fr.otsu(COINS[top : bottom + 1, left : right + 1])
    assert inside.threshold != fr.otsu(COINS).threshold
    shows(page, inside)
    open_tab(page, "Take it away")
    expect(page, ".fr-code").to_contain_text(
        f"region[{top}:{bottom + 1}, {left}:{right + 1}] = True"
    )
    page.context.grant_permissions(["clipboard-read"])
    press(page, "Copy")
    assert "mask=region" in page.evaluate("navigator.clipboard.readText()")
    open_tab(page, "Result")
    press(page, "Clear")
    shows(page, fr.otsu(COINS))


def test_a_double_click_shows_one_panel_alone(page):
    start(page, "skimage/page", "otsu")
    page.locator(f"{RESULT} canvas").dblclick()
    expect(page, IMAGE).to_be_hidden()
    alone, grid = (page.locator(each).bounding_box() for each in (RESULT, ".fr-grid"))
    assert alone == pytest.approx(grid, abs=1)
    page.locator(f"{RESULT} .fr-enlarge").click()
    expect(page, IMAGE).to_be_visible()


def test_sliders_and_a_bad_value(page):
    start(page, "skimage/coins", "dutta")
    drag(page, ".fr-set-size", 1)
    assert fr.dutta(COINS, size=9).threshold != fr.dutta(COINS).threshold
    shows(page, fr.dutta(COINS, size=9))
    page.locator(".fr-set-size input").fill("4")
    page.keyboard.press("Enter")
    expect(page, ".fr-error").to_contain_text("size must be an odd number")
    expect(page, ".fr-set-size input").to_have_value("9")
    pick_method(page, "kapur")
    drag(page, ".fr-slider", 0)
    expect(page, f"{RESULT} .fr-aside").to_have_text(f"t = {COINS.min()}, by hand")
    page.locator(".fr-optimum select").select_option(index=0)
    shows(page, fr.kapur(COINS))


def test_a_fast_drag_skips_stale_redraws_and_moves_nothing(page):
    start(page, "skimage/camera", "zhao")
    settled(page)
    drawn = page.locator(".fr-viewer").evaluate_handle(
        """viewer => {
            const boxes = [], canvas = viewer.querySelector("canvas");
            const note = () => boxes.push(JSON.stringify(canvas.getBoundingClientRect()));
            viewer.addEventListener("painted", note);
            return boxes;
        }"""
    )
    page.locator(".fr-set-noise .noUi-handle").evaluate(
        """async handle => {
            for (let step = 0; step < 60; step++) {
                handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
                await new Promise(resolve => setTimeout(resolve, 2));
            }
        }"""
    )
    expect(page, ".fr-set-noise input").to_have_value("60")
    settled(page)
    boxes = drawn.json_value()
    assert 1 <= len(boxes) < 30
    assert len(set(boxes)) == 1


def test_uploads_stay_text_and_may_exceed_jupyters_usual_limit(page, tmp_path):
    name, large = "é & <b>.bmp", np.tile(COINS, (10, 10))
    Image.fromarray(large).save(tmp_path / name)
    assert (tmp_path / name).stat().st_size > 10 * 2**20
    (tmp_path / "broken.png").write_text("no picture")
    start(page, "skimage/page", "otsu")
    upload(page, ".fr-upload", tmp_path / name)
    expect(page, f"{IMAGE} .fr-name").to_have_text(name)
    expect(page, ".fr-side-chosen").to_contain_text("bright")
    upload(page, ".fr-upload", tmp_path / "broken.png")
    expect(page, ".fr-error").to_contain_text("broken.png: not an image")
    shows(page, fr.otsu(large))


def test_sliders_that_change_their_range_send_nothing_back(page, tmp_path):
    image = COINS * np.uint16(13) + np.eye(303, 384, dtype=np.uint16)
    Image.fromarray(image).save(tmp_path / "deep.png")
    start(page, "skimage/coins", "huang")
    upload(page, ".fr-upload", tmp_path / "deep.png")
    expect(page, f"{IMAGE} .fr-name").to_have_text("deep.png")
    for method in "otsu", "huang", "ght":  # thousands of levels, and 256
        pick_method(page, method)
        page.wait_for_timeout(500)  # for a value that a slider might send back
        shows(page, fr.threshold(image, method))
    expect(page, ".fr-heading button:text-is('auto')").to_be_disabled()


def test_the_sheet_fills_as_it_scrolls_and_a_tile_picks_its_method(page, lab):
    start(page, "skimage/coins", "otsu")
    open_tab(page, "Try all")
    tile = page.locator(".fr-panel", has_text="kittler")
    expect(page, ".fr-panel:first-child .fr-aside").to_have_text(f"t = {fr.ioac(COINS).threshold}")
    assert tile.locator(".fr-aside").inner_text() == ""
    assert tile.bounding_box()["width"] > 220
    tile.locator("canvas").click()
    expect(page, ".fr-current .fr-name").to_have_text("kittler")
    open_tab(page, "Take it away")
    stem = save(page, lab, "Save", "twice")
    assert np.array_equal(fr.read_image(f"{stem}_binary.png") > 0, fr.kittler(COINS).binary)
    page.wait_for_timeout(300)  # for the second click
    expect(page, ".fr-done").to_contain_text("twice_binary.png")


@pytest.mark.real_images
def test_lincoln_gives_the_papers_table_and_both_measures_share_the_window(page, lab):
    start(page, "lincoln", "otsu")
    press(page, "Pal")
    open_tab(page, "Sweep")
    expect(page, ".fr-table").to_contain_text("printed")
    rows = cells(page)
    assert [row[0] for row in rows] == ["6", "8", "10", "12", "14", "16"]
    assert [rows[1][k] for k in (4, 5, 9, 10)] == ["10* 23", "11* 23", "10*", "10*"]
    page.locator(".fr-table tbody tr").last.click()
    expect(page, ".fr-table .fr-current td:first-child").to_have_text("16")
    open_tab(page, "Compare")
    asides = ["t = 10 (the paper's 11)", "t = 8 (the paper's 9)", "119 pixels, 2.91%"]
    expect(page, ".fr-aside").to_have_text(asides)


def test_a_sweep_is_adopted_by_a_click_and_saved(page, lab):
    start(page, "skimage/coins", "otsu")
    press(page, "Pal")
    open_tab(page, "Sweep")
    enter(page, ".fr-values", "30, 90")
    expect(page, ".fr-table tbody tr").to_have_count(2)
    ours, theirs = (
        [m(COINS, window=w).threshold for w in (30, 90)] for m in (fr.ioac, fr.compactness)
    )
    assert [(int(row[1]), int(row[4])) for row in cells(page)] == [*zip(ours, theirs, strict=True)]
    page.locator(".fr-table tbody tr").first.click()
    expect(page, ".fr-side .fr-set-window input").to_have_value("30")
    assert (
        pd.read_csv(f"{save(page, lab, 'Save table', 'swept')}_sweep.csv")["ioac t"].tolist()
        == ours
    )
    open_tab(page, "Compare")
    expect(page, ".fr-shared").to_have_text("with the same window")
    expect(page, f"{RESULT} .fr-aside").to_have_text(f"t = {theirs[0]}")
    expect(page, ".fr-against .fr-set-outline").to_be_visible()


def test_a_stack_that_starts_with_noise_is_saved_the_right_way_round(page, lab):
    stack, disc = z_stack()
    stack[5] = 96
    tifffile.imwrite("z.tif", stack, imagej=True, metadata={"axes": "ZYX"})
    assert fr.otsu(stack[0], foreground="auto").parameters["foreground"] == "dark"
    start(page, "skimage/coins", "otsu")
    open_file(page, "z.tif")
    expect(page, ".fr-side-chosen").to_have_text("auto chose bright objects")
    open_tab(page, "Take it away")
    assert np.array_equal(
        tifffile.imread(f"{save(page, lab, 'Save stack', 'two')}_stack.tif")[3] > 0, disc
    )
    enter(page, ".fr-set-classes", 3)
    expect(page, ".fr-legend").to_contain_text("class 2")
    labels = tifffile.imread(f"{save(page, lab, 'Save stack', 'three')}_stack.tif")
    expect(page, ".fr-done").to_contain_text("slice 5 was left empty: 3 classes need")
    assert labels.max(axis=(1, 2)).tolist() == [2, 2, 2, 2, 2, 0]


def test_a_region_keeps_the_side_and_the_objects_are_white_on_either_side(page):
    def centre():
        return colours(page, RESULT, 187, 200)[0, 0, 0]

    coin = np.hypot(*np.ogrid[-90:90, -90:90]) < 25
    Image.fromarray((60 + 100 * coin).astype(np.uint8)).save("coin.png")
    start(page, "skimage/coins", "otsu")
    open_file(page, "coin.png")
    press(page, "Region")
    point_at(page, IMAGE, 135, 155)
    page.mouse.down()
    move(page, IMAGE, 239, 259, steps=2)
    page.mouse.up()
    expect(page, ".fr-tool:text-is('Clear')").to_be_enabled()
    expect(page, f"{RESULT} .fr-legend").to_have_text("bright objects")
    assert centre() == 255
    press(page, "dark")
    expect(page, f"{RESULT} .fr-legend").to_have_text("dark objects")
    assert centre() == 0


def test_an_upload_shows_its_progress_and_one_that_is_too_large_is_refused(page):
    with Path("huge.tif").open("wb") as file:
        file.truncate(256 * 2**20 + 1)
    Image.fromarray(COINS).save("next.png")
    start(page, "skimage/page", "otsu")
    texts = page.locator(".fr-upload button").first.evaluate_handle(
        """button => {
            const texts = [];
            const note = () => texts.push(button.textContent);
            new MutationObserver(note).observe(button, {childList: true});
            return texts;
        }"""
    )
    upload(page, ".fr-upload", "huge.tif")
    expect(page, ".fr-error").to_contain_text("huge.tif is larger than the 256 MiB")
    expect(page, ".fr-error").to_contain_text("fr.explore(")
    open_file(page, "next.png")
    assert texts.json_value()[:3] == ["Uploading 0%", "Upload image", "Uploading 0%"]


def test_dicom_and_heic_uploads(page):
    pytest.importorskip("pi_heif")
    scan = pytest.importorskip("pydicom.data").get_testdata_file("CT_small.dcm", download=False)
    Path("photo.heic").write_bytes(HEIC)
    start(page, "skimage/page", "otsu")
    open_file(page, scan)
    shows(page, fr.otsu(fr.read_image(scan)))
    open_file(page, "photo.heic")
    expect(page, ".fr-side-chosen").to_have_text("auto chose dark objects")
    expect(page, ".fr-scores b").to_have_text(f"{16 * 8 / 64**2:.1%}")


def test_the_saved_sheet_is_filled_with_large_tiles(page, lab):
    Image.fromarray(np.full((200, 300), 90, np.uint8) + np.eye(200, 300, dtype=np.uint8)).save(
        "a.png"
    )
    start(page, "skimage/page", "otsu")
    open_file(page, "a.png")
    open_tab(page, "Try all")
    settled(page)
    sheet = np.asarray(Image.open(f"{save(page, lab, 'Save sheet', 'all')}_sheet.png").convert("L"))
    first_tile = sheet[: sheet.shape[0] // 6, : sheet.shape[1] // 4] == 0
    assert first_tile.sum(axis=1).max() > 800 and first_tile.mean() > 0.7


def test_a_threshold_set_by_hand_outlasts_another_image_and_an_enlarged_tile(page):
    start(page, "skimage/coins", "otsu")
    enter(page, ".fr-number", 77)
    expect(page, f"{RESULT} .fr-aside").to_have_text("t = 77, by hand")
    for name in "skimage/page", "skimage/coins":
        pick_image(page, name)
    open_tab(page, "Try all")
    page.locator(".fr-panel", has_text="compactness").locator("canvas").dblclick()
    expect(page, IMAGE).to_be_hidden()
    page.wait_for_timeout(600)  # for a click that might still pick the tile
    open_tab(page, "Take it away")
    expect(page, ".fr-code").to_contain_text("with_threshold(77)")
    expect(page, ".fr-code").to_contain_text("grey = fr.datasets.load(")


def test_the_app_says_when_its_kernel_has_gone(page):
    """This ends the app, and so comes last."""
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Restart Kernel…", exact=True).click()
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    page.wait_for_function(
        "getComputedStyle(document.querySelector('.fr-app'), '::before').content.includes('kernel')"
    )
    page.mouse.move(0, 0)
    page.mouse.move(700, 400)
    expect(page, ".fr-app").to_have_attribute("data-silent", "true")  # all that a shutdown shows
    page.get_by_text("Python 3 | Idle").wait_for()  # a server that is ended in a restart may hang
