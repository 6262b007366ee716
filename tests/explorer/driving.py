"""Driving the explorer through its widgets and messages, as a browser would."""

import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image

import fuzzyrepro as fr

SCENE = fr.datasets.sample("synthetic/blobs/1")
SMALL, SMALL_TRUTH = SCENE.image[::4, ::4], SCENE.truth[::4, ::4]


def explore(image=SMALL, truth=None, method="otsu"):
    app = fr.explore(image, truth)
    app._methods.method.value = method
    return app


def png(pixels):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "png")
    return file.getvalue()


def upload(widget, name, content, size=None):
    message = {"id": 1, "name": name, "size": size or len(content), "start": 0}
    widget._handle_custom_msg(message, [memoryview(content)])


def text(widget):
    return "".join(ElementTree.fromstring(f"<p>{widget.value}</p>").itertext())


def error(app):
    return text(app._message) if "fr-error" in app._message.value else None


def names_of(app, **given):
    """The variables that the app's program leaves."""
    exec(app.code, given)
    return given


def repeated(app, image=None, truth=None):
    return names_of(app, image=image, truth=truth)["binary"]


def answer(app, **message):
    """The viewer's last message and its buffers, after this one from the browser."""
    viewer, sent = app._tabs.viewer, []
    viewer.send = lambda content, buffers=(): sent.append((content, buffers))
    viewer._handle_custom_msg({"view": 1} | message, [])
    return sent[-1] if sent else None


def frame(app, crop=None, step=1, have=(), shown=range(99)):
    """Ask for the panels until none of those shown is pending; the frame, and its PNGs by id."""
    height, width = app.result.image.shape
    sides = dict(
        zip(["top", "bottom", "left", "right"], crop or (0, height, 0, width), strict=True)
    )
    question = {"crop": sides | {"step": step}, "shown": list(shown), "have": list(have)}
    while True:
        content, buffers = answer(app, kind="frame", **question)
        if not any(panel["pending"] for k, panel in enumerate(content["panels"]) if k in shown):
            return content, dict(zip(content["sent"], buffers, strict=True))


def pictures(app, **view):
    """Each panel by its title, as RGB: its layers laid on one another."""
    content, files = frame(app, **view)
    found = {}
    for panel in content["panels"]:
        layers = [
            Image.open(io.BytesIO(files[each["id"]])).convert("RGBA") for each in panel["layers"]
        ]
        for layer in layers[1:]:
            layers[0].alpha_composite(layer)
        found[panel["title"]] = np.asarray(layers[0])[..., :3] if layers else None
    return found


def panels(app):
    """Each panel's description by its title."""
    return {panel["title"]: panel for panel in frame(app)[0]["panels"]}


def draw_region(app, top, bottom, left, right):
    answer(app, kind="region", region={"top": top, "bottom": bottom, "left": left, "right": right})


def reading(app, x, y):
    return answer(app, kind="pixel", x=x, y=y)[0]["text"]


def z_stack(slices=6, holding=(3, 4)):
    """Noise that leans to the dark side, with a bright disc in some slices; and the disc."""
    disc = np.hypot(*np.ogrid[-24:24, -24:24]) < 8
    stack = 100 - np.random.default_rng(0).poisson(4, (slices, 48, 48))
    stack[list(holding)] += 60 * disc
    return stack.astype(np.uint8), disc
