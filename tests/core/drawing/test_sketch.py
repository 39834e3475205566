"""A sketch is checked against matplotlib's drawing of the same figure."""

import re
import subprocess
import sys
from base64 import b64decode
from collections import Counter
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

from fracpattern import core
from fracpattern.core.drawing.canvas import render, sketched
from fracpattern.core.drawing.full import drawn, full_svg
from fracpattern.core.drawing.sketch import Sketch
from fracpattern.core.figures.layout import legend, panels, place

SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return ["".join(one.itertext()) for one in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def picture(svg):
    (encoded,) = re.findall(r'base64,([^"]+)', svg)
    return imread(BytesIO(b64decode(encoded)))


def random_lines(count, length, seed=0):
    rng = np.random.default_rng(seed)
    start, angle = rng.random((count, 2)), rng.uniform(0, np.pi, count)
    return core.Lines.from_ends(start, start + length * np.c_[np.cos(angle), np.sin(angle)])


@sketched
def square_map(figure, layers, low=0, high=1):
    figure.set_size_inches(2, 2)
    axes = place(figure, 0, 0, 2, 2)
    for lines, colour, width in layers:
        axes.draw_lines(lines, color=colour, lw=width)
    axes.set(xlim=(low, high), ylim=(low, high))
    axes.set_axis_off()


def test_the_figures_of_an_analysis_have_matplotlibs_limits_and_texts():
    network = core.Network.from_lines(random_lines(200, 0.15), core.Window.rectangle(0, 0, 1, 1))
    page = core.reports.analysis_page(core.analyse(network, simulations=19))
    for one in {one.draw: one for one in page.figures}.values():
        sketch = Sketch()
        one.draw(sketch, *one.arguments)
        with drawn(one.draw, one.arguments) as figure:
            limits = [(axes.get_xlim(), axes.get_ylim()) for axes in figure.axes]
        own = [(axes.get_xlim(), axes.get_ylim()) for axes in sketch.axes]
        assert np.array(own) == pytest.approx(np.array(limits)), one.caption
        expected = texts(full_svg(one.draw, one.arguments))
        assert Counter(texts(sketch.svg())) == Counter(expected), one.caption


def test_lines_lie_where_matplotlib_puts_them():
    x, y = np.geomspace(0.01, 30, 12), np.sin(np.arange(12))
    y[5] = np.nan

    @sketched
    def curve(figure):
        (axes,) = panels(figure, 1)
        axes.plot(x, y, color="#123456")
        axes.log_axis("x")

    data = re.search(r'd="([^"]*)"[^>]*#123456', render(curve, (), ""))[1]
    steps = np.array(re.findall(r"-?\d+", data), dtype=float).reshape(-1, 2)
    with drawn(curve, ()) as figure:
        inches = figure.axes[0].transData.transform(np.c_[x, y][np.isfinite(y)]) / figure.dpi
        inches[:, 1] = figure.get_figheight() - inches[:, 1]
    assert steps.cumsum(axis=0) / 720 == pytest.approx(inches, abs=0.001)
    assert data.count("m") == 2


@pytest.mark.parametrize("width", [0.15, 1.2])
def test_a_dense_map_is_a_picture_with_ink_where_matplotlib_has_it(width):
    lines = random_lines(12_000, 0.01)
    lines = lines.take(np.flatnonzero(np.sin(9 * lines.first[:, 0]) < lines.first[:, 1]))
    arguments = ([(lines, "#000000", width)],)
    own = picture(render(square_map, arguments, ""))[..., 3]
    with drawn(square_map, arguments) as figure:
        figure.set_dpi(170)
        for line in figure.axes[0].lines:
            line.set_solid_capstyle("butt")
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        expected = 1 - np.asarray(canvas.buffer_rgba())[..., 0] / 255
    assert np.corrcoef(own.ravel(), expected.ravel())[0, 1] > 0.8
    assert own.mean() == pytest.approx(expected.mean(), rel=0.15)


def test_no_set_of_a_dense_map_hides_another():
    layers = [(random_lines(30_000, 0.05, 1), "#ff0000", 0.2)]
    layers += [(random_lines(10_000, 0.05, 2), "#0000ff", 0.2)]
    pixels = picture(render(square_map, (layers,), ""))[20:-20, 20:-20]
    assert pixels.mean(axis=(0, 1))[:3] == pytest.approx([0.75, 0, 0.25], abs=0.02)


def test_a_close_up_keeps_a_line_that_only_passes_through_and_drops_what_is_far():
    lines = core.Lines.concatenated(
        [core.Lines.from_arrays([[(-5, 10.5), (25, 10.5)]]), random_lines(30_000, 0.05)]
    )
    svg = render(square_map, ([(lines, "#123456", 1)], 10, 11), "")
    assert re.findall(r'd="([^"]*)"[^>]*#123456', svg) == ["m-21600 720 43200 0"]


def test_names_stay_text():
    names = ["<script>&amp;", "$a$ 100 %d", '"節理"', "_first"]

    @sketched
    def named(figure):
        legend(panels(figure, 1)[0], names, ["#000000"] * 4, loc="upper right")

    assert texts(render(named, (), '"><'))[-4:] == [f"\u200b{name}" for name in names]


def test_the_page_of_an_analysis_loads_no_matplotlib():
    script = (
        "import sys; from fracpattern import core; core.reports.analysis_page; "
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
