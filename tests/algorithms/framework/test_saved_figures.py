import io
import re
import struct
import zipfile

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from qgis_tools import Log, run

from fracpattern.core import FracPatternError, Window
from fracpattern.core.drawing.columns import fit_column
from fracpattern.core.drawing.full import drawn
from fracpattern.core.figures.layout import panels
from fracpattern.core.figures.maps import bare_map, map_axes
from fracpattern.core.reports import Page, Source, figure_files


@pytest.mark.parametrize(("name", "width"), [("summary", 90), ("sets", 190)])
def test_they_have_the_width_in_each_format_and_no_small_or_cut_text(
    name, width, small_map, tmp_path
):
    log, path = Log(), tmp_path / "figures.zip"
    run(name, log, **small_map, FIGURES=str(path), FIGURE_WIDTH=width)
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    keys = [name[:-4] for name in files if name.endswith(".svg")]
    assert len(keys) == files["captions.txt"].count(b"\nFigure ") > 0
    assert not [text for text in log.warnings if "cramped" in text or "no effect" in text]
    for key in keys:
        svg, pdf, png = (files[f"{key}.{kind}"] for kind in ("svg", "pdf", "png"))
        per_metre = struct.unpack_from(">I", png, png.index(b"pHYs") + 4)[0]
        pixels = imread(io.BytesIO(png))
        assert [
            float(re.search(rb'<svg[^>]* width="([\d.]+)pt', svg)[1]) / 72 * 25.4,
            float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) / 72 * 25.4,
            1000 * pixels.shape[1] / per_metre,
        ] == pytest.approx([width] * 3, abs=0.1)
        assert min(map(float, re.findall(rb"font(?:-size)?:[^;]*?([\d.]+)px", svg))) >= 6
        assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 1


@pytest.mark.parametrize("width", [2.5, 3.54, 7.5])
def test_a_map_keeps_its_shape_and_its_scale_bar_stays_true(width):
    with drawn(map_axes, (Window.rectangle(0, 0, 40, 20), "m")) as figure:
        FigureCanvasAgg(figure)
        fit_column(figure, width)
        across, up = np.diff(figure.axes[0].transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)
    with drawn(bare_map, (np.zeros(2), np.array([40.0, 20]), "m", 5.5)) as figure:
        FigureCanvasAgg(figure)
        fit_column(figure, width)
        bar, label = figure.artists[0], figure.texts[0].get_text()
        on_map = bar.get_transform() - figure.axes[0].transData
        assert f"{np.ptp(on_map.transform(bar.get_xydata())[:, 0]):.4g} m" == label


def test_a_figure_that_does_not_fit_a_page_is_named():
    page = Page("Test", Source())
    page.figure("Fits.", panels, 1)
    page.figure("Does not.", panels, 13)
    assert figure_files(page, width=60).cramped == ["Figure 2"]
    with pytest.raises(FracPatternError, match="60 to 400 mm"):
        figure_files(page, width=9)
