import gc
import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("brief", settings.get_profile("seeded"), max_examples=10)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # with thousands of tests in memory, each collection is slow

collect_ignore = ["check_docstrings.py"]  # `make lint` runs it, and it needs that extra


@pytest.fixture
def full_disk():
    """A context in which no file can grow past so many bytes."""
    resource = pytest.importorskip("resource")

    @contextmanager
    def limited(size):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return limited


@pytest.fixture
def formats():
    """Third-party sample files, which lie in `formats` beside the data folder."""
    folder = Path(os.environ.get("FUZZYREPRO_DATA", ".")).resolve().parent / "formats"
    if not (folder / "pngsuite").is_dir():
        # `fuzzyrepro fetch` does not get them, so --need-real-images cannot ask for them.
        pytest.skip("the optional third-party sample files (formats/) are not here")
    return folder
