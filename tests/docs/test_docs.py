import re
import shutil

import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProject
from qgis_tools import MEMORY, run

from fracpattern.plugin.example import add_example
from scripts import gallery, reference
from scripts.lessons import lessons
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


def unsaid(lesson, results):
    assert lesson.quotations
    return [one for one in lesson.quotations if one not in " ".join(results["FINDINGS"].split())]


def tool_of(lesson, provider):
    (tool,) = [one for one in provider.algorithms() if one.displayName() == lesson.tool]
    return tool


@pytest.mark.parametrize(
    "lesson",
    [
        pytest.param(one, id=one.tool, marks=pytest.mark.slow if "Fit" in one.tool else ())
        for one in lessons("tutorial")
    ],
)
def test_the_tutorial_finds_what_it_says_in_a_project_in_degrees(lesson, provider, tmp_path):
    project, context, tool = QgsProject(), QgsProcessingContext(), tool_of(lesson, provider)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    context.setProject(project)
    add_example(project, tmp_path)
    names = {one.description(): one.name() for one in tool.parameterDefinitions()}
    values = {names[label]: value for label, value in lesson.settings.items()}
    results = run(tool.id(), context=context, **values, OUTPUT_HTML=MEMORY)
    assert unsaid(lesson, results) == []
    if tool.name() == "fittraces":  # "its spacing and its flow are kept"
        assert not re.search(r"(P21|spacing) of N(20|110) is", results["FINDINGS"])
        assert abs(results["K_DIFFERENCE"]) < 20
    project.clear()


def test_the_tutorials_command_runs(profile, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "resources" / "example", tmp_path / "example"))
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    (command,) = re.findall(r"(?m)^qgis_process (.*)", text)
    assert "Flow is easiest along 12°" in profile.call(*command.split()).stdout


@pytest.mark.parametrize("lesson", lessons("gallery"), ids=lambda lesson: lesson.tool)
def test_the_gallery_finds_what_it_says(lesson, provider, tmp_path):
    name = tool_of(lesson, provider).name()
    values, _ = gallery.EXAMPLES[name]
    assert unsaid(lesson, gallery.run(name, **values(tmp_path))) == []


def test_the_gallerys_photograph_gives_the_p21_that_was_drawn(provider, tmp_path):
    per_pixel = gallery.run("traceimage", **gallery.photograph(tmp_path))["P21"]
    assert per_pixel / 0.02 == pytest.approx(1.79, rel=0.1)


def test_every_picture_is_small_and_shown():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    sizes = {path.name: path.stat().st_size for path in (ROOT / "docs" / "pictures").iterdir()}
    assert set(sizes) == set(re.findall(r"pictures/([\w.-]+)\)", text))
    assert max(sizes.values()) < 150_000
