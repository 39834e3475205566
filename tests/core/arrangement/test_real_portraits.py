import field_data
import numpy as np
import pytest
from slow_cases import slow_except

from fracpattern import core


def firm_claims(portrait):
    (weak,) = [one.values for one in core.tables.portrait_columns(portrait) if one.name == "weak"]
    return [
        {
            name: value
            for name, value in claims(one).items()
            if value not in (None, False, "none") and name not in (doubts or "")
        }
        for one, doubts in zip(portrait, weak)
    ]


def claims(one):
    return {
        "across": one.across,
        "along": one.along,
        "shadow": bool(one.deficit),
        "trend": bool(one.unevenness.trend),
        "domain": bool(one.unevenness.domain),
    }


@pytest.mark.parametrize("name", slow_except(["kb11", "kl2", "hornelen"], "kb11"))
def test_firm_findings_on_real_maps_survive_cutting_a_tenth_off(name):
    network = field_data.network(name)
    (x0, y0), (x1, y1) = network.window.low, network.window.high
    x, y = np.quantile(network.window.sample(2000, np.random.default_rng(0)), [0.1, 0.9], axis=0).T
    firm = firm_claims(core.portrait(network))
    for corners in ((x[0], y0, x1, y1), (x0, y0, x1, y[1])):
        cut = core.portrait(network.within(core.Window.rectangle(*corners)))
        for held, one in zip(firm, cut):
            assert held.items() <= claims(one).items()


def test_hornelen_is_read_as_its_paper_and_its_map_show_it():
    found = core.portrait(field_data.network("hornelen"))
    assert (found["N61"].along, found["N131"].across) == ("en echelon", "corridors")
    assert [found[name].age_rank for name in ("N61", "N131", "N175")] == [1, 1, 2]
