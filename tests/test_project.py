"""What the project says about itself."""

import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest
import yaml

import fuzzyrepro as fr
from fuzzyrepro.evidence.claims import VERDICTS
from fuzzyrepro.experiments.verdicts import judge
from fuzzyrepro.papers.pal_ghosh import tables as pal_ghosh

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


@pytest.mark.real_images
@pytest.mark.parametrize("paper", ["pal_ghosh", "dutta", "zhao", "swathi"])
def test_the_readme_has_the_computed_verdicts(paper):
    findings = judge(paper)
    counts = Counter(finding.verdict for finding in findings)
    cells = " | ".join(str(counts[verdict]) for verdict in VERDICTS)
    assert f"_{paper}.ipynb) | {cells} |" in README
    prefix = findings[0].id.rstrip("1")
    stated = set(re.findall(rf"^\| ({prefix}\d+) \| .* \| (.*) \| (.*) \|$", README, re.MULTILINE))
    assert stated and stated <= {(f.id, f.verdict, f.tally.split(" checks")[0]) for f in findings}


@pytest.mark.real_images
def test_the_readme_has_the_computed_lincoln_table():
    table = pal_ghosh.thresholds(
        "table_1", pal_ghosh.load_images({"Lincoln": "lincoln"}), range(6, 17, 2)
    )
    for row in table.iloc[:, 2:7].astype(str).to_numpy():
        assert f"| {' | '.join(row)} |" in README.replace("\\*", "*")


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
