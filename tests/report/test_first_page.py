"""The report's first page, from made-up entries, so that no notebook need run."""

import re

import pytest

from fuzzyrepro.papers import zhao
from fuzzyrepro.report import pages


def claim(key, verdict, **more):
    words = {"claim": f"Claim {key}.", "place": "here", "tally": "1 of 2 checks hold"}
    return {"id": key, "verdict": verdict, "data": "x (stand-in)"} | words | more


CENTRAL = {"central": True, "confirmation": "inconclusive: +0.1 [-1.0, +1.0]"}
READINGS = [
    {"paper": "zhao", "alternative": name, "verdict": verdict}
    for name, verdict in {"a wide ramp": "partly", "a narrow one": "replicated"}.items()
]
NEW = {
    "title": "Zhao",
    "page": "notebooks/3_zhao.html",
    "files": ["figures/zhao_idea.pdf", "figures/zhao_idea.png", "tables/raw.csv"],
    "figures": {"zhao_idea": {"caption": "<b>5% of η", "shown": True, "wide": False}},
    "tables": {"raw": {"caption": "Raw scores.", "shown": False, "added_later": 1}},
    "account": [{"status": status} for status in ("exact", "fitted", "fitted")],
    "claims": [
        claim("Z8", "replicated", kind="experiment", finding="It leads by 3.", **CENTRAL),
        claim("X1", "not replicated", kind="experiment", finding="It trails."),
        claim("X2", "not testable", kind="experiment", finding="No data."),
        claim("X3", "adds up", kind="arithmetic", finding="The sum is right."),
    ],
}
# As release 0.1 wrote it: no kinds, findings or captions.
OLD = {
    "title": "Dutta",
    "page": "notebooks/2_dutta.html",
    "packages": {"fuzzyrepro": "0.1.0"},
    "files": ["tables/dutta_noise.csv", "tables/dutta_noise.tex", "notebooks/2_dutta.html"],
    "claims": [claim("D8", "partly")],
}


@pytest.fixture
def page(tmp_path):
    other = {"title": "Sensitivity", "page": "", "files": [], "claims": [], "readings": READINGS}
    notebooks = {"dutta": OLD, "zhao": NEW, "sensitivity": other}
    run = {"packages": {"fuzzyrepro": "0.2.0"}, "images": {}, "notebooks": notebooks}
    pages.write_shared_pages(tmp_path, run)
    return lambda name: (tmp_path / f"{name}.html").read_text("utf-8")


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def test_a_card_has_the_central_claim_alone(page):
    card = re.search(r'id="zhao">.*?</section>', page("index"), re.DOTALL)[0]
    assert zhao.IDEA[:30] in card and 'src="figures/zhao_idea.png"' in card
    assert "It leads by 3." in card and "It trails." not in page("index")
    assert "new images does not agree: inconclusive, +0.1" in words(card)
    assert "partly under “a wide ramp”." in words(card) and "narrow" not in card


def test_the_other_claims_are_kept_apart_by_kind(page):
    experiments, arithmetic = words(page("claims")).split("Arithmetic on the printed numbers")
    assert "It trails." in experiments and "The sum is right." in arithmetic


def test_the_printed_numbers_are_counted(page):
    told = words(page("claims"))
    assert "the 3 printed numbers" in told and "Total 1 0 0 2 0 3" in told


def test_captions_stay_text_and_only_latex_has_a_snippet(page):
    html = page("gallery")
    assert "&lt;b&gt;5% of η" in html and r"\caption{$&lt;$b$&gt;$5\% of $\eta$}" in html
    assert re.findall(r"\\begin{(.*?)}", html) == ["table*", "figure"]
    assert 'href="tables/raw.csv"' in html and "raw.tex" not in html


def test_results_of_the_first_release_stay_and_say_so(page):
    assert "An earlier release made the results of dutta," in words(page("index"))
    assert "D8 Claim D8. 1 of 2 checks hold" in words(page("claims"))
    assert 'href="tables/dutta_noise.tex"' in page("gallery")
