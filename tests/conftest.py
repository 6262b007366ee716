import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def formats(pytestconfig):
    """Third-party sample files, which lie in `formats` beside the data folder."""
    folder = Path(os.environ.get("FUZZYREPRO_DATA", ".")).resolve().parent / "formats"
    if not (folder / "pngsuite").is_dir():
        stop = pytest.fail if pytestconfig.getoption("--need-real-images") else pytest.skip
        stop("the third-party sample files (formats/) are not here")
    return folder
