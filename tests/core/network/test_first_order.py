import field_data
import numpy as np
import pytest
from patterns import WINDOWS, benchmark

from fracpattern.core import Network, Window, simulate_traces, summarise

SQUARE = Window.rectangle(0, 0, 10, 10)


def table(network):
    return {(row.objects, row.set): row for row in summarise(network)}


@pytest.mark.parametrize(
    ("name", "i", "y", "x", "e", "p21"),
    [("kb11", 476, 826, {268}, 114, 1.263088), ("kl2", 5451, 4648, {1896, 1897}, 619, 1.303426)],
)
def test_real_maps_match_two_other_implementations(name, i, y, x, e, p21):
    row = summarise(field_data.network(name))[0]
    assert (row.n_i, row.n_y, row.n_e) == (i, y, e)
    assert row.n_x in x
    assert row.p21 == pytest.approx(p21, abs=1e-6)


def test_hornelen():
    """The published figures count two copied traces, and 4.2 m drawn twice, which we count once."""
    network = field_data.network("hornelen")
    row = summarise(network)[0]
    assert row.count == 2120 - 2
    assert row.p20 * 324 == pytest.approx(2043 - 2)
    assert row.p21 + network.topology.repeated / 324 == pytest.approx(3.705, abs=5e-4)
    assert row.median_len == pytest.approx(0.32, abs=0.005)
    assert network.traces.centres().marks["length"].max() == pytest.approx(10.99, abs=0.005)
    assert (row.p_i, row.p_y, row.p_x) == pytest.approx((0.59, 0.30, 0.12), abs=0.012)
    strikes = [network.traces.in_set(name).strike for name in network.sets.names]
    assert strikes == pytest.approx([60, 130, 175], abs=2)


def test_the_benchmark_network_gives_its_theory():
    tables = [table(benchmark(100, seed)) for seed in range(20)]
    for objects, name, figure, theory in [
        ("traces", "all", "p20", 0.2),
        ("traces", "all", "p21", 1.0),
        ("traces", "all", "mean_len", 5.0),
        ("traces", "all", "c_trace", 2.676),
        ("traces", "N0", "c_trace", 2.943),
        ("traces", "N90", "c_trace", 2.738),
        ("traces", "N130", "c_trace", 2.348),
        ("traces", "all", "p_i", 0.599),
        ("traces", "N0", "p_i", 2 / (2 + 2.943 / 2)),
        ("branches", "all", "p20", 0.735),
        ("branches", "all", "p20_nodes", 0.735),
        ("branches", "all", "mean_len", 1.360),
    ]:
        values = [getattr(rows[objects, name], figure) for rows in tables]
        error = np.std(values, ddof=1) / np.sqrt(len(values))
        assert np.mean(values) == pytest.approx(theory, abs=3.5 * error), (name, figure)


def test_a_shared_node_counts_half_for_each_set_but_once_for_each_trace():
    lines = [[(1, 5), (9, 5)], [(3, 2), (3, 8)], [(6, 5), (6, 8)]]
    rows = table(Network.from_lines(lines, SQUARE, sets=["level", "upright", "upright"]))
    level, upright = rows["traces", "level"], rows["traces", "upright"]
    assert (level.n_i, level.n_y, level.n_x, level.c_trace) == (2, 0.5, 0.5, 2)
    assert (upright.n_i, upright.n_y, upright.n_x, upright.c_trace) == (3, 0.5, 0.5, 1)
    assert rows["branches", "level"].c_branch == pytest.approx(4 / 3)


def test_p20_counts_southern_or_western_ends_and_undefined_is_nan():
    entering = [[(1, -1), (1, 3)], [(-1, 5), (0.5, 5)]]
    leaving = [[(3, 11), (3, 8)], [(11, 5), (9, 5)]]
    assert summarise(Network.from_lines(entering + leaving, SQUARE))[0].p20 == 2 / 100
    row = summarise(Network.from_lines([[(5, -1), (5, 11)]], SQUARE))[0]
    assert np.isnan([row.mean_len, row.p_i, row.c_trace, row.c_branch]).all()


def test_the_median_rule():
    whole = [[(1, y), (1 + length, y)] for y, length in ((1, 1), (2, 2), (3, 3))]
    short_cut, long_cut = [(9, 4), (15, 4)], [(4, 6), (15, 6)]
    centres = Network.from_lines([*whole, short_cut, long_cut], SQUARE).traces.centres()
    assert centres.xy.tolist() == [[1.5, 1], [2, 2], [2.5, 3], [7, 6]]
    assert centres.marks["censored"].tolist() == [False, False, False, True]


def test_a_centre_in_a_hole_gets_no_point():
    round_the_hole = [(6.5, 3), (6.5, 4.5), (9.5, 4.5), (9.5, 3)]
    network = Network.from_lines([round_the_hole, [(1, 1), (2, 1)]], WINDOWS["holes"])
    assert network.traces.centres().xy.tolist() == [[1.5, 1]]


@pytest.mark.parametrize("make", ["simulated", "shuffled"])
def test_traces_do_not_thin_out_near_the_boundary(make):
    window = WINDOWS["holes"]
    rim = Window(window.polygon - window.polygon.buffer(-0.3))
    ratios = []
    for seed in range(12):
        lines = simulate_traces(window, p20=6, length=2, seed=seed).lines
        network = Network.from_lines(lines, window, sets="none")
        if make == "shuffled":
            before, network = network, network.shuffled(np.random.default_rng(seed))
            has_tip = ~before.traces.censored_end.all(axis=1)
            assert network.traces.length[has_tip] == pytest.approx(before.traces.length[has_tip])
            assert network.traces.azimuth == pytest.approx(before.traces.azimuth)
            assert (network.traces.lines.first != before.traces.lines.first).mean() > 0.85
        ratios.append(network.within(rim).traces.length.sum() / rim.area / 12)
    assert np.mean(ratios) == pytest.approx(1, abs=3.5 * np.std(ratios) / np.sqrt(11))
