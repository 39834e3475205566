"""What a run says besides its outputs."""

from pprint import pformat

import pytest
from qgis.core import QgsProcessingException
from qgis_tools import Log, layer, run, square

CROSS = [[(1, 5), (9, 5)], [(5, 1), (5, 9)]]


def test_only_the_page_has_no_break_spaces(provider, tmp_path):
    log, page = Log(), tmp_path / "page.html"
    values = {"INPUT": layer("LineString", CROSS), "WINDOW": square(), "OUTPUT_HTML": str(page)}
    results = run("summary", log, **values)
    assert "80\u00a0%" in page.read_text(encoding="utf-8")
    # This is how the dialog logs the results.
    assert "\\xa0" not in pformat([results, log.infos, log.warnings])
    assert "80 %" in results["FINDINGS"] and any("80 %" in line for line in log.infos)


def test_a_path_keeps_its_spaces(provider, tmp_path):
    page = str(tmp_path / "my\u00a0page.html")
    assert run("summary", INPUT=layer("LineString", CROSS), OUTPUT_HTML=page)["OUTPUT_HTML"] == page


def test_an_error_has_plain_spaces(provider):
    with pytest.raises(QgsProcessingException, match="'my traces'"):
        run("summary", INPUT=layer("LineString", [], "EPSG:3067", "my\u00a0traces"))
