import importlib.util
import sys

import numba
import pytest

SOURCE = "from fuzzyrepro.core.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports a kernel anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "loops.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("loops", tmp_path / "loops.py")
        monkeypatch.setitem(sys.modules, "loops", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double

    return load


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [b"", b"not a pickle"])
def test_a_damaged_cache_is_passed_over_and_mended(load, tmp_path, suffix, damage):
    assert load()(2) == 4
    next(tmp_path.rglob(f"*.{suffix}")).write_bytes(damage)
    assert load()(3) == 6
    again = load()
    assert again(4) == 8 and sum(again.stats.cache_hits.values()) == 1


def test_a_cache_file_that_cannot_be_written_is_passed_over(load, tmp_path):
    assert load()(2) == 4
    index = next(tmp_path.rglob("*.nbi"))
    index.unlink()
    index.mkdir()  # root ignores permissions, but cannot write to a folder either
    assert load()(3) == 6
