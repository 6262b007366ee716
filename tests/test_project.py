"""What the project says about itself."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from itertools import chain
from pathlib import Path
from unittest.mock import patch

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import fuzzyrepro as fr

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_installs_as_make_does():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"] == ["-c constraints.txt", "-e ."]
    assert conda[0].startswith(f"python{PROJECT['requires-python']}")


@pytest.mark.parametrize("machine", ["linux x86_64", "darwin x86_64", "darwin arm64"])
def test_each_dependency_has_a_lower_bound_and_one_pin_that_meets_it(machine):
    where = dict(zip(["sys_platform", "platform_machine"], machine.split(), strict=True))
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    pins = [pin for pin in pins if not pin.marker or pin.marker.evaluate(where)]
    assert all(">=" in dependency for dependency in PROJECT["dependencies"])
    for text in chain(PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        if (wanted := Requirement(text)).name != "fuzzyrepro":
            (pin,) = [next(iter(pin.specifier)).version for pin in pins if pin.name == wanted.name]
            assert pin in wanted.specifier


def test_everything_that_is_imported_is_declared():
    declared = {Requirement(text).name for text in PROJECT["dependencies"]}
    declared |= {"distributed", "pi-heif", "pydicom", "fuzzyrepro"}  # the extras, and itself
    declared |= {"cycler", "fonttools", "jupyter-client"}  # matplotlib's and ipykernel's own
    sources = "".join(path.read_text("utf-8") for path in ROOT.glob("fuzzyrepro/**/*.py"))
    imported = set(re.findall(r"^ *(?:from|import) (\w+)[\w.]*(?: import | as |$)", sources, re.M))
    providers = packages_distributions()
    for module in imported - sys.stdlib_module_names - {"fuzzyrepro"}:
        assert declared & set(map(canonicalize_name, providers[module])), module


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/tutorial.md", "docs/extending.md", "docs/multilevel.md", "docs/report.md"],
)
def test_the_examples_run_and_print_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    """A block marked `text` that follows a block of Python is that block's output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    blocks = r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?"
    examples = re.findall(blocks, (ROOT / page).read_text("utf-8"), re.DOTALL)
    names = {}
    with patch.dict(fr.METHODS):
        for code, output in examples:
            exec(code, names)
            printed = capsys.readouterr().out
            assert not output or printed.split() == output.split()
    assert examples


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
