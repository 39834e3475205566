import field_data
import numpy as np
import pytest
from patterns import WINDOWS, benchmark, random_points, thomas
from scipy.spatial import cKDTree
from scipy.stats import binom, rankdata
from slow_cases import slow_except

from benchmarks.calibration.false_alarms import CASES, is_slow
from fracpattern.core import (
    FracPatternError,
    Network,
    PointPattern,
    Steps,
    Window,
    k_function,
    mark_correlation,
    pair_correlation,
)
from fracpattern.core.inference.ranks import SortedColumns, rank_p_values


def test_extreme_rank_length_matches_its_definition():
    stack = np.random.default_rng(0).poisson(3, (40, 6)).astype(float)
    ranks = rankdata(stack, axis=0)
    vectors = [tuple(row) for row in np.sort(np.minimum(ranks, 41 - ranks), axis=1)]
    expected = [np.mean([other <= one for other in vectors]) for one in vectors]
    ours = SortedColumns(stack).two_sided_ranks()
    assert rank_p_values(ours, np.zeros(40)) == pytest.approx(expected)


#: The other cases combine these estimators and null models, or have many more curves.
QUICK = [
    "K, random points",
    "g, random points",
    "mark correlation, random labelling",
    "mark variogram, random labelling",
    "parallelism, random labelling",
    "cross g, random labelling",
    "cross g of clustered groups, shifted",
    "K of X nodes, shuffled traces",
    "K on a gradient, trend kept",
    "K along a scanline with gaps",
    "Kuiper's V along that scanline",
    "family of local K, exact",
]


@pytest.mark.parametrize("case", slow_except(CASES, *QUICK))
def test_false_alarms_stay_at_their_level(case):
    """A quick version of `make calibrate`. With 19 simulations, p-values are 0.05, 0.1 ... 1."""
    count = 10 if is_slow(case) else 40
    p_values = np.array([CASES[case](seed, 19) for seed in range(count)])
    assert (p_values <= 0.05).sum() <= binom.ppf(0.999, count, 0.05)
    low, high = binom.interval(0.998, count, 0.5)
    assert (p_values <= 0.5).sum() <= high
    assert (p_values <= 0.5).sum() >= low or "family" in case


def test_a_curve_leaves_its_global_envelope_just_when_it_is_rejected():
    rng, outcomes = np.random.default_rng(0), set()
    for seed in range(30):
        points = thomas(WINDOWS["rectangle"], 2.5, 0.6, 0.2, rng)
        curve = pair_correlation(points, distances=Steps(2, 15), simulations=39, seed=seed)[0]
        outcomes.add((curve.p_value <= 0.05, set(curve.verdict) != {"random"}))
    assert outcomes == {(True, True), (False, False)}


@pytest.mark.slow
def test_x_nodes_are_clustered_against_random_points_but_not_against_shuffled_traces():
    p_values = {"random points": [], "shuffled traces": []}
    for seed in range(6):
        nodes = benchmark(50, seed).node_points("X")
        for null, found in p_values.items():
            curves = k_function(nodes, distances=Steps(5, 10), null_model=null, simulations=39)
            found.append(curves.p_value)
            assert null == "shuffled traces" or curves[0].verdict[0] == "clustered"
    assert max(p_values["random points"]) <= 0.05
    assert np.count_nonzero(np.array(p_values["shuffled traces"]) <= 0.05) <= 2


def test_a_trend_in_the_marks_is_found():
    points = random_points(WINDOWS["rectangle"], 300, np.random.default_rng(0))
    points.marks["length"] = points.xy[:, 0]
    curve = mark_correlation(points, statistic="variogram", simulations=39)[0]
    assert curve.verdict[5] == "similar"


def test_random_labelling_finds_a_group_that_keeps_to_itself():
    points = random_points(WINDOWS["rectangle"], 400, np.random.default_rng(0))
    west, east = points.where(lambda p: p.xy[:, 0] < 5), points.where(lambda p: p.xy[:, 0] >= 5)
    options = {"distances": [0.5, 1], "null_model": "random labelling", "simulations": 99}
    assert set(k_function(west, **options)[0].verdict) == {"clustered"}
    assert set(k_function(west, east, **options)[0].verdict) == {"anticlustered"}


def test_equal_seeds_give_equal_output_for_any_number_of_threads(monkeypatch):
    centres, results = benchmark(70, 0).branches.centres(), []
    for threads, seed in (("1", 5), ("3", 5), ("3", 6)):
        monkeypatch.setenv("FRACPATTERN_THREADS", threads)
        curve = pair_correlation(centres, simulations=5, seed=seed)[0]
        results.append(np.r_[curve.value, curve.envelope.upper].tolist())
    assert results[0] == results[1] != results[2]


def test_nodes_that_shuffled_traces_lack_are_not_tested():
    curves = k_function(field_data.network("kb11").node_points("Y"), simulations=3)
    assert curves[0].envelope is None
    assert "too few to test" in curves.warnings[0]


def test_joints_that_cross_the_whole_window_are_shuffled_too():
    rng = np.random.default_rng(0)
    x = np.repeat([4, 12, 19, 30, 36], 12) + rng.normal(0, 0.2, 60)
    # The joints lean a little: of equally long ones, the median rule would keep no centre.
    joints = [[(at, -1), (at + rng.normal(0, 0.05), 5)] for at in x]
    network = Network.from_lines(joints, Window.rectangle(0, 0, 40, 4))
    assert (
        pair_correlation(network.traces.centres(), distances=[0.1, 0.3], simulations=19).p_value
        == 0.05
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_hard_core_is_found_although_it_spans_few_distances(seed):
    window = Window.rectangle(0, 0, 100, 100)
    xy = window.sample(1000, np.random.default_rng(seed))
    xy = np.delete(xy, cKDTree(xy).query_pairs(2.5, output_type="ndarray")[:, 1], axis=0)
    points = PointPattern.from_points(xy, window)
    curve = pair_correlation(points, distances=Steps(50, 50), simulations=99)[0]
    assert curve.p_value <= 0.05 and curve.verdict[1] == "anticlustered"


def test_the_default_rings_leave_no_gap():
    points = random_points(WINDOWS["rectangle"], 500, np.random.default_rng(0))
    curves = pair_correlation(points)
    assert np.diff(curves[0].r, prepend=0).max() <= curves.bandwidth[0]


@pytest.mark.parametrize("window", ["rectangle", "holes"])
def test_shifts_find_groups_that_share_their_clusters(window):
    points = thomas(WINDOWS[window], 0.4, 12, 0.2, np.random.default_rng(0))
    halves = [PointPattern.from_points(points.xy[k::2], points.window) for k in (0, 1)]
    curves = pair_correlation(*halves, distances=Steps(2, 20), simulations=39)
    assert (curves.null_model, curves[0].verdict[1]) == ("shifted groups", "clustered")
    with pytest.raises(FracPatternError, match="two groups"):
        pair_correlation(points, null_model="shifted groups")
