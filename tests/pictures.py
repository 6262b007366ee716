"""Small pictures for comparing the methods with their twins, and the comparison itself."""

import numpy as np
import pytest
from hypothesis import assume
from hypothesis import strategies as st
from skimage import data

# Each holds an edge; none is square.
CROPS = {
    "camera": lambda: data.camera()[150:186, 250:294],
    "coins": lambda: data.coins()[30:71, 20:53],
    "page": lambda: data.page()[10:40, 30:79],
}


def disc(shape):
    """A mask with a hole, which touches no edge."""
    y, x = np.indices(shape)
    distance = np.hypot(y / shape[0] - 0.5, x / shape[1] - 0.5)
    return (distance > 0.08) & (distance < 0.45)


on_crops = pytest.mark.parametrize(
    ("image", "mask"),
    [
        pytest.param(crop(), disc(crop().shape) if masked else None, id=name + masked)
        for name, crop in CROPS.items()
        for masked in ("", "-masked")
    ],
)


@st.composite
def masked_pictures(draw, least=1, most=9, spans=(1, 3, 12, 40), holes=(0, 0, 0.05, 0.4)):
    """A uint8 picture and a mask or None, with at least two levels inside the mask.

    Few levels make ties and gaps common; smooth pictures have flat windows and calm blocks.
    """
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.tuples(st.integers(least, most), st.integers(max(least, 2), most)))
    span = draw(st.sampled_from(spans))
    low = draw(st.sampled_from([0, (255 - span) // 3, 255 - span]))
    levels = np.append(rng.integers(0, span + 1, draw(st.sampled_from([0, 1, 3, 60]))), [0, span])
    image = low + rng.choice(levels, shape)
    if draw(st.booleans()):
        image = np.sort(image, axis=draw(st.sampled_from([0, 1])))
    share = draw(st.sampled_from(holes))
    mask = rng.random(shape) >= share if share else None
    assume(len(np.unique(image if mask is None else image[mask])) > 1)
    return image.astype(np.uint8), mask


def assert_same_curve(result, curve):
    """The result scored the twin's candidates and no others, and gave them the twin's scores."""
    scored = np.isfinite(result.criterion)
    assert result.levels[scored].tolist() == list(curve)
    expected = [float(score) for score in curve.values()]
    np.testing.assert_allclose(result.criterion[scored], expected, rtol=1e-9, atol=1e-11)
