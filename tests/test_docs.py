import re

import pytest

from scripts import reference
from scripts.package import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_algorithm_reference_is_current(provider):
    assert reference.PATH.read_text(encoding="utf-8") == reference.reference(provider), (
        "run make reference"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```python" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_python_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)), {})
    assert capsys.readouterr().out


def test_the_tutorial_runs_and_finds_what_it_says(profile, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    runs = [profile.call(*line.split()) for line in re.findall(r"(?m)^qgis_process (.*)", text)]
    assert [done.returncode for done in runs] == [0] * 5, [done.stderr for done in runs]
    analysis, random_model = runs[2].stdout, runs[3].stdout
    assert "N110 is younger than N20" in analysis
    assert len(set(re.findall(r"(N\d+) gathers in clusters", analysis))) == 2
    assert "follow each other" not in analysis
    assert "The g of trace centres is higher" in random_model
