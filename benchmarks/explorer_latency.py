"""How long the explorer takes from a gesture in Chromium to the sharp picture on the screen.

The time covers the whole way: the browser's event, JupyterLab, the kernel, and back to the canvas.
The window has 1920×1080 pixels. This needs the extra `browser`, and Chromium on the PATH.
"""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "explorer"))
from chromium import expect, pick_method, running_lab, running_notebook

# A noisy synthetic page with its truth, repeated until it has the size that is wanted.
CELL = """import numpy as np
scene = fr.datasets.sample("synthetic/strokes")
image, truth = (np.tile(each, (24, 35))[:{height}, :{width}] for each in (scene.image, scene.truth))
fr.explore(fr.datasets.Sample("page", {image}, "dark", {truth}))"""

# Each gesture is a list of events for one element, and each event is timed by itself.
TIMES = """async (target, [kind, events]) => {
    const viewer = document.querySelector(".fr-viewer"), times = [];
    const { x, y, width, height } = target.getBoundingClientRect();
    const centre = { clientX: x + width / 2, clientY: y + height / 2 };
    const pause = (time) => new Promise((done) => setTimeout(done, time));
    for (const event of events) {
        await pause(200);
        const painted = new Promise((done) => viewer.addEventListener("painted", done));
        const start = performance.now();
        target.dispatchEvent(new window[`${kind}Event`](event.type, { ...centre, ...event }));
        await painted;
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        times.push(performance.now() - start);
    }
    return times;
}"""
CANVAS, SLIDER = ".fr-panel:first-child canvas", ".fr-slider .noUi-handle"
ZOOM_IN = CANVAS, "Wheel", [{"type": "wheel", "deltaY": -160}] * 7  # from the whole image to 1:1
ZOOM_OUT = CANVAS, "Wheel", [{"type": "wheel", "deltaY": 160}] * 5
PAN = CANVAS, "Keyboard", [{"type": "keydown", "key": "ArrowRight"}] * 7  # at about a fifth of 1:1
SLIDE = SLIDER, "Keyboard", [{"type": "keydown", "key": "ArrowRight"}] * 7


def open_page(page: Any, height: int, width: int, image: str, truth: str = "None") -> None:
    cell = CELL.format(height=height, width=width, image=image, truth=truth)
    page.locator(".jp-CodeCell .cm-content").last.fill(cell)
    old = page.locator(".fr-app").element_handle()
    page.keyboard.press("Control+Enter")
    page.wait_for_function("app => !app.isConnected", arg=old)
    expect(page, ".fr-viewer").to_have_attribute("aria-busy", "false")


def times(page: Any, gesture: tuple[str, str, list[dict[str, Any]]]) -> list[float]:
    target, *events = gesture
    return page.locator(target).evaluate(TIMES, events)


def report(image: str, gesture: str, taken: list[float]) -> None:
    print(
        f"| {image} | {gesture} | {statistics.median(taken):.0f} | {max(taken):.0f} |", flush=True
    )


def main() -> None:
    print("| Image | Gesture | Median (ms) | Slowest (ms) |\n|---|---|--:|--:|")
    with (
        TemporaryDirectory() as home,
        running_lab(Path(home)) as lab,
        running_notebook(lab, 1920, 1080) as page,
    ):
        for bits, image in (8, "image"), (16, "image * np.uint16(13)"):
            open_page(page, 5800, 8700, image)
            name = f"50 megapixels, {bits} bits"
            report(name, "Zoom", times(page, ZOOM_IN) + times(page, ZOOM_OUT))
            report(name, "Pan", times(page, PAN))
        for name, truth in ("6 megapixels", "None"), ("6 megapixels, with a truth", "truth"):
            open_page(page, 2000, 3000, "image", truth)
            for method, kind in ("ioac", "global"), ("auto", "local"):
                pick_method(page, method)
                page.wait_for_timeout(500)
                report(name, f"Threshold slider, `{method}` ({kind})", times(page, SLIDE))


if __name__ == "__main__":
    main()
