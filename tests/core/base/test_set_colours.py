import math

import pytest

from fracpattern.core.base.set_colours import set_colours


def distance(one, other):
    return math.dist(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]))


def alone(name):
    return set_colours([name])[name]


@pytest.mark.parametrize(
    "names", [("N45", "NE-SW", "30-60", "135/80", "N45E"), ("N0", "N180", "170-10", "NS")]
)
def test_one_strike_has_one_colour_however_it_is_spelt(names):
    assert len(set(map(alone, names))) == 1


def test_strikes_that_differ_by_chance_look_alike_and_those_of_two_sets_do_not():
    for azimuth in range(180):
        assert distance(alone(f"N{azimuth}"), alone(f"N{azimuth + 3}")) < 40
        pair = [f"N{azimuth}", f"N{azimuth + 30}"]
        assert set_colours(pair) == {name: alone(name) for name in pair}


@pytest.mark.parametrize("names", [["N1", "N2", "N3"], ["J1", "F1", "A"], list("abcdefghijkl")])
def test_sets_of_one_map_differ_whatever_their_order(names):
    colours = set_colours(names)
    assert len(set(colours.values())) == len(names)
    assert colours == set_colours(names[::-1])
