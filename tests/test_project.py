"""What the project says about itself."""

import re
import tomllib
from pathlib import Path

import pytest
import yaml

import fuzzyrepro as fr

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text("utf-8")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_gets_the_same_packages():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"] == [*PROJECT["dependencies"], "-e ."]
    assert conda[0].startswith(f"python{PROJECT['requires-python']}")


def test_the_constraints_hold_every_pin():
    pins = {*PROJECT["dependencies"]}.union(*PROJECT["optional-dependencies"].values())
    assert pins <= set((ROOT / "constraints.txt").read_text().split())


@pytest.mark.parametrize("page", ["README.md", "docs/parts.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL):
        exec(example, names)
    assert len(names["table"]) and names["table"].error.isna().all()


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    public = [*fr.__all__, *fr.plot.__all__, *fr.datasets.__all__]
    assert [name for name in public if not re.search(rf"[`.]{name}\b", page)] == []


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
