from dataclasses import replace

import field_data
import numpy as np
import pytest
from patterns import WINDOWS, benchmark, wiggly_lines
from shapely.geometry import MultiLineString, Point, box

from benchmarks.calibration.coverage import (
    LARGE,
    clustered_figures,
    first_order_figures,
    network_of,
)
from fracpattern.core import (
    Density,
    FracPatternError,
    Network,
    TraceModel,
    circle_map,
    grid_map,
    orientations,
    polygon_map,
    stationarity,
    summarise,
)

MAPS = {
    "squares": lambda network: grid_map(network, 1.7),
    "hexagons": lambda network: grid_map(network, 1.7, hexagonal=True),
    "polygons": lambda network: polygon_map(
        network, [box(-1, -1, 5, 5), Point(7, 4).buffer(3), box(50, 0, 51, 1)]
    ),
}


@pytest.fixture(scope="module")
def network():
    return Network.from_lines(
        wiggly_lines(np.random.default_rng(0), 90), WINDOWS["holes"], tolerance=1e-8
    )


@pytest.mark.parametrize("kind", [*MAPS, "circles"])
def test_each_cell_agrees_with_shapely(network, kind):
    cells = circle_map(network, 2, 1.5) if kind == "circles" else MAPS[kind](network)
    traces = MultiLineString(network.traces.lines.to_arrays())
    crossings = [Point(xy) for xy in network.nodes.xy[network.nodes.kind == "X"]]
    for number, shape in enumerate(cells.shapes()):
        shape = shape.centroid.buffer(1.5, 256) if kind == "circles" else shape
        found = {name: values[number] for name, values in cells.figures.items()}
        assert found["area"] == pytest.approx(
            shape.intersection(network.window.polygon).area, abs=1e-3
        )
        assert found["total_len"] == pytest.approx(shape.intersection(traces).length, abs=1e-3)
        assert found["n_x"] == sum(map(shape.contains, crossings))


@pytest.mark.parametrize("hexagonal", [False, True])
def test_the_cells_of_a_grid_add_up_to_the_map(hexagonal):
    network = field_data.network("hornelen")
    figures, row = grid_map(network, 0.9, hexagonal=hexagonal).figures, summarise(network)[0]
    for name in ("area", "total_len", "n_i", "n_y", "n_x", "n_e"):
        assert figures[name].sum() == pytest.approx(getattr(row, name), rel=1e-9)
    assert figures["p20"] @ figures["area"] / 324 == pytest.approx(row.p20)


def test_mauldons_estimators_give_the_benchmarks_theory():
    figures = circle_map(benchmark(150, 0), 10, 10).figures
    means = [np.nanmean(figures[name]) for name in ("mauld_p20", "mauld_p21", "mauld_len")]
    assert means == pytest.approx([0.2, 1, 5], rel=0.06)
    assert np.isnan(figures["mauld_p21"][figures["coverage"] < 0.999]).all()


def test_too_fine_a_grid_is_refused(network):
    with pytest.raises(FracPatternError, match="limit"):
        grid_map(network, 1e-4)


def test_the_uneven_sets_of_hornelen_are_found():
    result = stationarity(field_data.network("hornelen", "N50:30-70, N130:110-150, N170:150-10"))
    assert [one.verdict for one in result.sets[1:4]] == ["trend"] * 3
    assert {"N50", "N130", "N170"} <= set(result.drifting)


@pytest.mark.parametrize(
    ("p_values", "drifting"),
    [([0.8, 0.9, 0.5, 0.03], ""), ([0.8, 0.9, 0.5, 0.01], "d"), ([np.nan, np.nan, 0.5, 0.02], "d")],
)
def test_a_drift_allows_for_the_number_of_sets_tested(network, p_values, drifting):
    result = stationarity(network)
    sets = [replace(result.sets[0], set=name, trend_p_value=p) for name, p in zip("abcd", p_values)]
    assert sets[3].verdict == "trend"
    assert replace(result, sets=sets).drifting == list(drifting)


def test_a_planted_trend_is_found_and_random_traces_have_a_representative_area():
    even = TraceModel.simple(LARGE.area, p20=0.5, lengths=[1.0])
    sloping = replace(
        even, density=Density.over(LARGE.low, LARGE.high, np.linspace(1, 3, 20)[:, None])
    )
    assert stationarity(network_of(LARGE, sloping, 0)).sets[0].verdict == "trend"
    # A CV of 10 % takes about 100 traces.
    assert 100 < stationarity(network_of(LARGE, even, 0)).representative_area < 400


@pytest.mark.parametrize("figures", [first_order_figures, clustered_figures])
def test_intervals_cover_and_false_trends_are_rare(figures):
    runs = [dict(figures(seed)) for seed in range(15)]
    for name in runs[0]:
        misses = sum(run[name] != name.startswith("interval") for run in runs)
        assert misses <= 4, name


def test_orientations_and_isotropy():
    def rows(azimuths, spread, law, seed):
        model = TraceModel.simple(
            LARGE.area, azimuths=azimuths, p20=0.1, spreads=[spread], azimuth_law=law
        )
        return orientations(network_of(LARGE, model, seed))

    one_set = rows([175], 8, "von Mises", 0)[0]
    assert (one_set.azimuth, one_set.spread) == pytest.approx((175, 8), abs=1.2)
    assert rows([0, 90], 5, "von Mises", 0)[0].p_value < 1e-6
    assert sum(rows([0], 90, "uniform", seed)[0].p_value < 0.05 for seed in range(30)) <= 5
