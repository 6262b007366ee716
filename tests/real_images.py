"""A pytest plugin: without the real images, skip what needs them, by name.

A notebook cell with the tag `real-images` still runs, on substitutes, because later cells need its
variables. Its output is then not compared.
"""

import os

import pytest

from fuzzyrepro.images import download

UNCOMPARED = pytest.StashKey[str]()


def pytest_addoption(parser):
    parser.addoption("--need-real-images", action="store_true", help="fail rather than skip")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    tests = [item for item in items if item.get_closest_marker("real_images")]
    cells = [
        item
        for item in items
        if hasattr(item, "cell") and "real-images" in item.cell.metadata.get("tags", [])
    ]
    if not (tests or cells) or not (missing := download.gather(download.registry())):
        return
    if config.getoption("--need-real-images"):
        raise pytest.UsageError(download.describe_missing(missing))
    os.environ["FUZZYREPRO_OFFLINE"] = "1"  # so that no kernel waits for the network again
    for item in tests:
        item.add_marker(pytest.mark.skip(f"{item.name} needs the real images (fuzzyrepro fetch)"))
    for item in cells:
        item.options["check"] = False
        item.stash[UNCOMPARED] = f"{item.nodeid} ran on substitutes, and was not compared"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    outcome = yield
    if UNCOMPARED in item.stash:
        pytest.skip(item.stash[UNCOMPARED])
    return outcome
