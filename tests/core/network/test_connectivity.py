import field_data
import numpy as np
import pytest

from fracpattern.core import (
    Network,
    Relation,
    TraceModel,
    Window,
    connectivity,
    set_relations,
    simulate_traces,
)

SQUARE = Window.rectangle(0, 0, 10, 10)


def test_clusters_backbone_and_blocks_by_hand():
    across = [(-1, 5), (11, 5)]
    detour, dead_end = [(2, 5), (2, 7), (4, 7), (4, 5)], [(5, 5), (5, 2)]
    hanging_loop, island = [(7, 5), (7, 7), (9, 7), (9, 9), (7, 9), (7, 7)], [(1, 1), (2, 1)]
    network = Network.from_lines([across, detour, dead_end, hanging_loop, island], SQUARE)
    result = connectivity(network)
    assert result.length == pytest.approx([29, 1])
    assert result.spans.tolist() == [[True, False], [False, False]]
    assert network.branches.length[result.backbone].sum() == pytest.approx(16)
    assert sorted(result.block_area) == pytest.approx([4, 4])


@pytest.mark.parametrize("name", ["kb11", "hornelen"])
def test_the_blocks_satisfy_eulers_formula(name):
    network = field_data.network(name)
    result, ends = connectivity(network), network.topology.end_node
    assert len(result.blocks) == len(ends) - len(np.unique(ends)) + len(result.length) > 100


@pytest.mark.parametrize("order", [(20, 80, 140), (140, 20, 80)])
def test_a_known_order_of_sets_is_recovered(order):
    window = Window.rectangle(0, 0, 50, 50)
    sets = TraceModel.simple(window.area, azimuths=order, p20=0.3, lengths=[5.0]).sets
    traces = simulate_traces(window, TraceModel(sets, abutment=0.6))
    network = Network.from_lines(traces.lines, window, tolerance=1e-7, sets=traces.set)
    relations = set_relations(network)
    for one in relations:
        assert one.younger == max(
            one.first, one.second, key=lambda name: order.index(int(name[1:]))
        )
    assert sum(one.crossings for one in relations) == network.nodes.count("X")
    assert sum(one.first_abuts + one.second_abuts for one in relations) == network.nodes.count("Y")


def test_chance_abutments_support_no_order():
    """With a wide tolerance, tips land on other traces by chance alone."""
    window = Window.rectangle(0, 0, 60, 60)
    sets = TraceModel.simple(
        window.area, azimuths=(0, 90), p20=0.5, lengths=[1.0, 6.0], shares=[4, 1]
    )
    found = []
    for seed in range(10):
        traces = simulate_traces(window, sets, seed=seed)
        found += set_relations(
            Network.from_lines(traces.lines, window, tolerance=0.05, sets=traces.set)
        )
    assert min(one.first_abuts for one in found) > 50
    assert sum(one.younger is not None for one in found) <= 2


@pytest.mark.parametrize(("first", "younger"), [(228, None), (407, None), (408, "a")])
def test_sets_that_abut_each_other_about_as_often_get_no_order(first, younger):
    assert Relation("a", "b", 0, first, 204, expected=0.2, p_value=1e-60).younger == younger
