"""Chromium on `fuzzyrepro lab`, on loopback and with the token: for tests and the benchmark."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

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
def running_notebook(lab, width=1366, height=768):
    """A page on which the notebook that `fuzzyrepro lab` opens has been run."""
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "this test needs chromium on PATH"
    expect.set_options(timeout=1000 * PATIENCE / 4)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        try:
            page = browser.new_page(viewport={"width": width, "height": height})
            page.set_default_timeout(1000 * PATIENCE)
            page.goto(f"{lab['url']}?token={lab['token']}")
            page.get_by_text("Python 3 | Idle").wait_for()
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
            page.locator(".fr-viewer[aria-busy=false]").wait_for()
            yield page
        finally:
            browser.close()


def expect(page, selector):
    from playwright.sync_api import expect

    return expect(page.locator(selector))


def open_tab(page, title):
    page.locator(".fr-tabs").get_by_role("button", name=title).click()
    expect(page, ".fr-tabs .mod-active").to_have_text(title)


def pick_method(page, method):
    page.locator(".fr-method select").select_option(label=method)
    expect(page, ".fr-panel:last-child .fr-name").to_contain_text(method)


def upload(page, button, path):
    with page.expect_file_chooser() as chooser:
        page.locator(button).first.click()
    chooser.value.set_files(path)
