"""The tensor, against closed forms and an independent solver's values."""

import pytest
from field_data import network

from fracpattern.core import permeability

APERTURE = 1e-4
T = APERTURE**3 / 12


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("kb11", (0.34409, -0.04655, 0.30901)),
        ("kl2", (0.18730, -0.00475, 0.18326)),
        ("hornelen", (0.37955, -0.14570, 0.54720)),
    ],
)
def test_real_maps_agree_with_a_direct_solve(name, expected):
    found = permeability(network(name), aperture=APERTURE)
    assert [found.kxx / T, found.kxy / T, found.kyy / T] == pytest.approx(expected, abs=2e-5)
