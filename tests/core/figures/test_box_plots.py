import numpy as np
import pytest
from matplotlib.cbook import boxplot_stats
from matplotlib.figure import Figure

from fracpattern.core import Scanline
from fracpattern.core.figures.distributions import draw_box
from fracpattern.core.scanlines.spacing import frequency_profile


def test_a_box_is_matplotlibs_of_the_logarithms():
    logs, axes = np.random.default_rng(0).standard_t(3, 401), Figure().subplots()
    draw_box(axes, np.append(np.exp(logs), 0))
    box, outliers = (np.log(line.get_xdata()) for line in axes.lines)
    (expected,) = boxplot_stats(logs)
    marks = [expected[key] for key in ("whislo", "q1", "med", "q3", "whishi")]
    assert np.unique(box[np.isfinite(box)]) == pytest.approx(marks)
    assert outliers == pytest.approx(np.sort(expected["fliers"]))


def test_the_frequency_in_a_bin_is_over_its_observed_length():
    line = Scanline.from_positions(np.arange(0.05, 10, 0.1), 0, 10, gaps=[(3, 6)])
    assert frequency_profile(line, 5)[1] == pytest.approx([10, 10, np.nan, 10, 10], nan_ok=True)
