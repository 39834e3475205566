"""The table in docs/papers.md is complete, and names only what exists."""

import re

import pytest
from qgis.core import QgsProcessingContext

from scripts.package import ROOT

TEXT = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")
#: Each paper's number of figures, and of tables.
PAPERS = {
    "Stavropoulou": (8, 1),
    "Shakiba 2022": (20, 1),
    "Shakiba 2023": (21, 0),
    "Bonneau and Stoyan": (17, 3),
    "Bonneau 2016": (14, 3),
}
ROWS = [
    [cell.strip() for cell in line.split("|")[1:-1]]
    for line in TEXT.split("\n## ")[0].splitlines()
    if line.startswith("|")
][2:]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_figure_and_table_is_listed_once(paper):
    items = ", ".join(row[1] for row in ROWS if row[0] == paper)
    for kind, count in zip((r"Figs?\.", "Tables?"), PAPERS[paper]):
        spans = re.findall(rf"{kind} (\d+)(?:–(\d+))?", items)
        listed = [k for low, high in spans for k in range(int(low), int(high or low) + 1)]
        assert sorted(listed) == list(range(1, count + 1))


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row[3] != "no result"], ids=lambda row: f"{row[0]}, {row[1]}"
)
def test_a_row_names_a_run_that_takes_its_parameters(row, provider):
    algorithm = provider.algorithm(row[3].strip("`"))
    assert row[0] in PAPERS and algorithm is not None
    for quoted in re.findall(r"`([^`]+)`", " ".join(row[4:])):
        name, _, value = quoted.partition("=")
        if name.islower():
            model = ROOT / "resources" / "models" / f"{name}.model3"
            assert provider.algorithm(name) or model.exists(), name
            continue
        parameter = algorithm.parameterDefinition(name)
        assert parameter is not None, name
        assert not value or parameter.checkValueIsAcceptable(value, QgsProcessingContext()), quoted
