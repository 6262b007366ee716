import numpy as np
import pytest

import fuzzyrepro as fr


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_change_is_noticed_in_an_image_that_another_thread_sums(threads, monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_THREADS", threads)
    image = np.random.default_rng(0).integers(256, size=(2600, 2600), dtype=np.uint8)
    early, late = fr.huang(image), fr.huang(image)
    assert early.membership.shape == image.shape
    image[-9, 5] ^= 1
    with pytest.raises(ValueError, match="image was changed"):
        _ = late.membership
