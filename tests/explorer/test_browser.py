"""The explorer as a user meets it: Chromium on `fuzzyrepro lab`, on loopback, with the token."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection

import numpy as np
import pytest
from PIL import Image

import fuzzyrepro as fr

pytestmark = pytest.mark.browser

PATIENCE = 120  # seconds
QUIET_JUPYTER = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
QUIET_CHROMIUM = ["--disable-background-networking", "--disable-component-update", "--no-pings"]


@contextmanager
def running_lab(home):
    """Start `fuzzyrepro lab` with settings of its own, and yield what the server says of itself."""
    places = "CONFIG", "DATA", "RUNTIME"
    environment = os.environ | {f"JUPYTER_{name}_DIR": str(home / name) for name in places}
    environment |= {"IPYTHONDIR": str(home / "ipython"), "FUZZYREPRO_OFFLINE": "1"}
    command = [sys.executable, "-m", "fuzzyrepro", "lab", home / "notebooks", "--", *QUIET_JUPYTER]
    notices = home / "CONFIG/lab/user-settings/@jupyterlab/apputils-extension"
    notices.mkdir(parents=True)
    settings = {"fetchNews": "false", "checkForUpdates": False}
    (notices / "notification.jupyterlab-settings").write_text(json.dumps(settings))
    log = home / "log"
    with log.open("w") as file:
        server = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in log.read_text():
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield json.loads(next((home / "RUNTIME").glob("jpserver-*.json")).read_text())
    finally:
        server.terminate()
        server.wait(PATIENCE)


@contextmanager
def running_notebook(lab):
    """A page on which the notebook that `fuzzyrepro lab` opens has been run."""
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs chromium on PATH"
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        try:
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.set_default_timeout(1000 * PATIENCE)
            page.goto(f"{lab['url']}?token={lab['token']}")
            page.get_by_text("Python 3 | Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
            page.locator(".fr-threshold").wait_for(state="attached")
            page.get_by_text("Python 3 | Idle").wait_for()
            page.locator(".fr-app").evaluate("app => app.scrollIntoView({block: 'center'})")
            yield page
        finally:
            browser.close()


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(scope="module")
def page(lab):
    with running_notebook(lab) as page:
        yield page


def expect(page, selector):
    from playwright.sync_api import expect

    return expect(page.locator(selector))


def shows(page, result):
    expect(page, ".fr-threshold").to_have_text(f"t = {result.threshold}")


def pick(page, image, method):
    page.locator(".fr-image select").select_option(label=image)
    expect(page, ".fr-label").to_contain_text(image)
    page.locator(".fr-method select").select_option(label=method)
    expect(page, ".fr-result .fr-title").to_contain_text(method)
    for reset in page.get_by_role("button", name="reset").all():
        reset.click()


def open_tab(page, title):
    page.locator(".fr-tabs .lm-TabBar-tab").get_by_text(title).click()


def drag(page, slider, share, steps=5):
    """Drag a slider's handle to that share of its track."""
    track = page.locator(f"{slider} .noUi-base").bounding_box()
    page.locator(f"{slider} .noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=steps)
    page.mouse.up()


def upload(page, button, path):
    with page.expect_file_chooser() as chooser:
        page.locator(button).click()
    chooser.value.set_files(path)


def test_the_server_wants_its_token(lab):
    def status(query):
        connection = HTTPConnection("127.0.0.1", lab["port"], timeout=PATIENCE)
        connection.request("GET", f"/api/contents{query}")
        with connection.getresponse() as response:
            return response.status

    assert (status(""), status(f"?token={lab['token']}")) == (403, 200)


def test_the_app_fits_the_screen(page):
    app, window = (page.locator(each).bounding_box() for each in (".fr-app", ".jp-Notebook"))
    assert app["height"] <= window["height"]
    assert app["x"] + app["width"] <= window["x"] + window["width"]


def test_every_method_shows_the_librarys_threshold_and_keeps_its_defaults(page):
    pick(page, "skimage/coins", "otsu")
    open_tab(page, "Take it away")
    for method in fr.METHODS:
        page.locator(".fr-method select").select_option(label=method)
        call = f'fr.threshold(image, "{method}", foreground="bright")\nbinary = result.binary'
        expect(page, ".fr-code pre").to_contain_text(call)
        result = fr.threshold(fr.datasets.load("skimage/coins"), method)
        if not np.ndim(result.threshold):
            shows(page, result)
    for method in "ght", "ioac":  # a slider that rounded its value would have sent it by now
        page.locator(".fr-method select").select_option(label=method)
        expect(page, ".fr-code pre").to_contain_text(f'"{method}", foreground="bright")')
    open_tab(page, "Inner working")


def test_a_parameters_slider_and_a_bad_value(page):
    image = fr.datasets.load("skimage/coins")
    pick(page, "skimage/coins", "dutta")
    shows(page, fr.dutta(image))
    assert fr.dutta(image, size=9).threshold != fr.dutta(image).threshold
    drag(page, ".fr-set-size", 1)
    shows(page, fr.dutta(image, size=9))
    page.locator(".fr-set-size input").fill("4")
    page.keyboard.press("Enter")
    expect(page, ".fr-error").to_contain_text("size must be an odd number")
    expect(page, ".fr-set-size input").to_have_value("9")
    shows(page, fr.dutta(image, size=9))


def test_the_threshold_by_hand_and_by_optimum(page):
    image = fr.datasets.load("skimage/camera")
    pick(page, "skimage/camera", "kapur")
    drag(page, ".fr-slider", 0)
    expect(page, ".fr-threshold").to_have_text(f"t = {image.min()}")
    second = fr.kapur(image).optima[1]
    page.locator(".fr-optimum select").select_option(index=1)
    expect(page, ".fr-threshold").to_have_text(f"t = {second}")
    expect(page, ".fr-optimum select").to_have_value(f"optimum 2: {second}")


def test_a_fast_drag_skips_stale_redraws_and_moves_nothing(page):
    pick(page, "skimage/camera", "zhao")
    drawn = page.locator(".fr-result img").evaluate_handle(
        """picture => {
            const boxes = [];
            const note = () => boxes.push(JSON.stringify(picture.getBoundingClientRect()));
            new MutationObserver(note).observe(picture, {attributeFilter: ["src"]});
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
    boxes = drawn.json_value()
    assert 1 <= len(boxes) < 30
    assert len(set(boxes)) == 1
    expect(page, ".fr-message").not_to_contain_text("by hand")


def test_uploads(page, tmp_path):
    scene = fr.datasets.sample("synthetic/disc/3")
    name = "é & <b>.png"
    Image.fromarray(scene.image).save(tmp_path / name)
    Image.fromarray(scene.truth).save(tmp_path / "truth.png")
    (tmp_path / "broken.png").write_text("no picture")
    result = fr.huang(scene.image)
    pick(page, "skimage/coins", "huang")
    upload(page, ".fr-upload", tmp_path / name)
    expect(page, ".fr-label").to_have_text(name)
    shows(page, result)
    upload(page, ".fr-upload-truth", tmp_path / "truth.png")
    f_measure = fr.score(result.binary, scene.truth)["f_measure"]
    expect(page, ".fr-scores p:first-child b").to_have_text(f"{f_measure:.1f}")
    upload(page, ".fr-upload", tmp_path / "broken.png")
    expect(page, ".fr-error").to_contain_text("broken.png: not an image")
    shows(page, result)


def test_sliders_that_change_their_range_keep_the_methods_threshold(page, tmp_path):
    image = fr.datasets.load("skimage/coins") * np.uint16(13) + np.eye(303, 384, dtype=np.uint16)
    Image.fromarray(image).save(tmp_path / "deep.png")
    pick(page, "skimage/coins", "huang")
    upload(page, ".fr-upload", tmp_path / "deep.png")
    for method in ["huang", "otsu"] * 2:  # 256 levels, and thousands
        page.locator(".fr-method select").select_option(label=method)
        shows(page, fr.threshold(image, method))
        page.wait_for_timeout(500)  # for a value that the slider might send back
        shows(page, fr.threshold(image, method))


def test_an_upload_above_jupyters_usual_limit(page, tmp_path):
    image = np.tile(fr.datasets.load("skimage/camera"), (7, 7))
    Image.fromarray(image).save(tmp_path / "large.bmp")
    assert (tmp_path / "large.bmp").stat().st_size > 10 * 2**20
    pick(page, "skimage/coins", "otsu")
    upload(page, ".fr-upload", tmp_path / "large.bmp")
    expect(page, ".fr-label").to_have_text("large.bmp")
    shows(page, fr.otsu(image))


def test_a_tile_picks_its_method_and_saving_writes_its_binary(page, lab):
    result = fr.kittler(fr.datasets.load("skimage/coins"))
    pick(page, "skimage/coins", "otsu")
    open_tab(page, "Try all")
    page.locator(".fr-grid").get_by_role("button", name="kittler").click()
    shows(page, result)
    open_tab(page, "Take it away")
    page.locator(".fr-away").get_by_role("button", name="Save").click()
    expect(page, ".fr-done").to_contain_text("explored_binary.png")
    assert np.array_equal(
        fr.read_image(f"{lab['root_dir']}/explored_binary.png") > 0, result.binary
    )
    page.context.grant_permissions(["clipboard-read"])
    page.locator(".fr-away").get_by_role("button", name="Copy").click()
    assert '"kittler"' in page.evaluate("navigator.clipboard.readText()")
    open_tab(page, "Inner working")
