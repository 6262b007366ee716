"""The explorer as a user meets it: with a mouse and a keyboard, in Chromium."""

from http.client import HTTPConnection

import numpy as np
import pytest
from chromium import PATIENCE, expect, open_tab, pick_method, running_lab, running_notebook, upload
from PIL import Image

import fuzzyrepro as fr

pytestmark = pytest.mark.browser

COINS = fr.datasets.load("skimage/coins")
IMAGE, RESULT = (f".fr-panel:nth-child({number})" for number in (1, 2))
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
        page.locator(".fr-image select").select_option(label=name)
        expect(page, f"{IMAGE} .fr-name").to_contain_text(name)
    pick_method(page, method)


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
    start(page, "skimage/camera", "otsu")
    press(page, "1:1")
    before = point_at(page, IMAGE, 100, 100)
    page.mouse.down()
    move(page, IMAGE, 140, 120, steps=3)
    page.mouse.up()
    x, y = point_at(page, RESULT, 140, 120)
    assert (x, y) == before
    binary = fr.otsu(fr.datasets.load("skimage/camera")).binary[y : y + 90, x : x + 90]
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
    expect(page, ".fr-code").to_contain_text(f"mask[{top}:{bottom + 1}, {left}:{right + 1}] = True")
    page.context.grant_permissions(["clipboard-read"])
    press(page, "Copy")
    assert "mask=mask" in page.evaluate("navigator.clipboard.readText()")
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
    expect(page, f"{RESULT} .fr-aside").to_have_text(f"t = {COINS.min()}")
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
    expect(page, ".fr-side-chosen").to_have_text("auto chose bright objects")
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
    press(page, "Save")
    expect(page, ".fr-done").to_contain_text("explored_binary.png")
    saved = fr.read_image(f"{lab['root_dir']}/explored_binary.png")
    assert np.array_equal(saved > 0, fr.kittler(COINS).binary)
