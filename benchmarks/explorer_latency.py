"""How long the explorer takes from a control's change to its new pictures, and what it retains.

Times cover the kernel's part, up to the encoded pictures, on scikit-image's 512×512 `camera` with
a truth. Each is the best of several changes, so that other work on the machine counts for little.
With --cpu they are processor time, summed over threads: what one core alone would take.
With --browser they cover the whole way from a key press to the new result, for six methods.
"""

import gc
import sys
import time
import tracemalloc
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fuzzyrepro as fr

REPEATS = 7
CLOCK = time.process_time if "--cpu" in sys.argv else time.perf_counter
INSIDE, TRY_ALL, TAKE_AWAY = range(3)
KEY_TO_PICTURE = """async ([slider, repeats]) => {
    const picture = document.querySelector(".fr-result img"), times = [];
    const handle = document.querySelector(`${slider} .noUi-handle`);
    const pause = time => new Promise(done => setTimeout(done, time));
    await pause(2000);
    for (let turn = 0; turn < repeats; turn++) {
        const start = performance.now();
        handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
        await new Promise(done => picture.addEventListener("load", done, {once: true}));
        await picture.decode();
        times.push(performance.now() - start);
        await pause(500);
    }
    return Math.min(...times);
}"""


def new_app() -> Any:
    image = fr.datasets.load("skimage/camera")
    return fr.explore(image, image > 100)


def best(change: Callable[[], None], before: Callable[[], None] = lambda: None) -> float:
    """Milliseconds."""
    times = []
    for _ in range(REPEATS):
        before()
        start = CLOCK()
        change()
        times.append(CLOCK() - start)
    return 1000 * min(times)


def setting(app: Any, widget: Any, *values: Any) -> Callable[[], None]:
    """A function that gives a widget each of the values in turn."""
    turns = cycle(values)

    def change() -> None:
        widget.value = next(turns)
        if "fr-error" in app._message.value:
            raise RuntimeError(app._message.value)

    return change


def nudging(app: Any, slider: Any) -> Callable[[], None]:
    return setting(app, slider, slider.value + (-1 if slider.value else 1), slider.value)


def row(app: Any, method: str) -> list[float | None]:
    methods, noise = app._methods, app._damage.controls["noise"].field
    other = setting(app, methods.method, "pun" if method == "otsu" else "otsu")
    app._tabs.selected_index = INSIDE
    times: list[float | None] = [best(setting(app, methods.method, method), other)]
    sliders = [control.slider for control in methods.controls.values() if control.slider]
    times.append(best(nudging(app, sliders[0])) if sliders else None)
    methods.reset.click()
    times.append(best(nudging(app, app._stage.slider)))
    times.append(best(setting(app, noise, 20, 21)))
    app._damage.reset.click()
    for tab in TRY_ALL, TAKE_AWAY:
        app._tabs.selected_index = tab
        times.append(best(setting(app, methods.method, method), other))
    return times


def whole_grid(app: Any) -> float:
    app._methods.method.value, app._tabs.selected_index = "otsu", TRY_ALL
    return best(setting(app, app._damage.controls["gradient"].field, 1, 2))


def growth(rounds: int = 3) -> tuple[int, float]:
    """How many changes were made after a first round, and the kilobytes that they retained."""
    app, held = new_app(), []
    tracemalloc.start()
    for seed in range(1 + rounds):
        app._damage.controls["seed"].field.value = seed
        for number, method in enumerate(fr.METHODS):
            app._tabs.selected_index = TAKE_AWAY if number % 2 else INSIDE
            app._methods.method.value = method
            app._damage.controls["noise"].field.value = 1 + number % 2
            app._stage.slider.value += 1
        app._tabs.selected_index = TRY_ALL
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    return rounds * (4 * len(fr.METHODS) + 2), (held[-1] - held[0]) / 1000


def in_a_browser() -> None:
    """From a key press on a slider to the decoded result, through JupyterLab and Chromium."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "explorer"))
    from test_browser import pick, running_lab, running_notebook

    print("| Method | Threshold | Noise σ 20 |\n|---|--:|--:|")
    with (
        TemporaryDirectory() as home,
        running_lab(Path(home)) as lab,
        running_notebook(lab) as page,
    ):
        for method in "ioac", "dutta", "zhao", "fuzzy_glsc", "otsu", "auto":
            pick(page, "skimage/camera", method)
            times = [page.evaluate(KEY_TO_PICTURE, [".fr-slider", REPEATS])]
            page.locator(".fr-set-noise input").fill("20")
            page.keyboard.press("Enter")
            times.append(page.evaluate(KEY_TO_PICTURE, [".fr-set-noise", REPEATS]))
            print(f"| `{method}` | {times[0]:.0f} | {times[1]:.0f} |", flush=True)


def main() -> None:
    app = new_app()
    print("| Method | Pick it | Parameter | Threshold | Noise σ 20 | Try all | Take it away |")
    print("|---|" + "--:|" * 6)
    for method in fr.METHODS:
        cells = ["–" if ms is None else f"{ms:.0f}" for ms in row(app, method)]
        print(f"| `{method}` | {' | '.join(cells)} |", flush=True)
    print(f"\nRedrawing every tile of Try all: {whole_grid(app):.0f} ms.")
    print("Memory retained by {} changes: {:.0f} kB.".format(*growth()))


if __name__ == "__main__":
    in_a_browser() if "--browser" in sys.argv else main()
