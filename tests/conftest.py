import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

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
