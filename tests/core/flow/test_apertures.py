"""Apertures in each of their forms, and the stress that can set them."""

import numpy as np
import pytest
from field_data import network, trace_map

from fracpattern import core
from fracpattern.core import FracPatternError, Network, Stress, permeability, slip_tendency

SQUARE = core.Window.rectangle(0, 0, 10, 10)
#: The first lies outside the window.
CROSS = [[(20, 0), (20, 5)], [(-3, 5), (10, 5)], [(4, 0), (4, 10)]]


def cross(aperture, **options):
    found = permeability(Network.from_lines(CROSS, SQUARE, sets=list("cab")), aperture, **options)
    return np.cbrt(120 * np.diag(found.values) * options.get("unit", 1))


@pytest.mark.parametrize("aperture", [[np.nan, 1e-4, 3e-4], {"a": 1e-4, "b": 3e-4}])
def test_by_line_and_by_set(aperture):
    assert cross(aperture) == pytest.approx([1e-4, 3e-4], rel=1e-9)


def test_a_power_of_the_visible_length_in_metres():
    assert cross(1e-4, length_exponent=0.5, unit=0.4) == pytest.approx([2e-4, 2e-4], rel=1e-9)


@pytest.mark.parametrize(
    ("aperture", "words"),
    [
        ([1e-4, 1e-4, np.nan], "line 3 is missing"),
        ([1e-4, 0, -1], "lines 2 and 3 is -1 to 0 m"),
        ([1e-4, np.inf, 1e-4], "line 2 is inf"),
        ([1e-4, 1e-4], "every line"),
        ({"a": 1e-4}, "the set 'b' is missing"),
        ({"a": 1e-4, "b": 1e-4, "z": 1}, "no set 'z'"),
        (0, "no open fracture"),
    ],
)
def test_bad_apertures_are_named(aperture, words):
    with pytest.raises(FracPatternError, match=words):
        cross(aperture)


def test_millimetres_get_a_warning():
    (warning,) = permeability(Network.from_lines(CROSS, SQUARE), [5, 1e-4, 0.2]).warnings
    assert "line 3 is read as 0.2 m, but looks like millimetres" in warning


@pytest.mark.parametrize("matrix_k", [0, 1e-24])
@pytest.mark.parametrize("is_whole", [True, False])
def test_stretches_resist_in_series(is_whole, matrix_k):
    corners = np.array([(-2, 5), (1, 5), (4, 9), (7, 5), (10, 5)], float)
    apertures, lengths = np.array([1e-4, 3e-5, 2e-4, 1e-3]), np.array([1, 5, 5, 3])
    lines = core.Lines.from_ends(corners[:-1], corners[1:])
    if is_whole:
        lines = core.Lines.from_arrays([corners])
    given = core.SegmentApertures(lines, apertures) if is_whole else apertures
    found = permeability(Network.from_lines(lines, SQUARE), given, matrix_k=matrix_k, resolution=20)
    assert found.kxx * (12 * lengths / apertures**3).sum() == pytest.approx(1, rel=1e-6)


def test_a_real_map_gives_the_same_whole_and_in_pieces():
    lines, window = trace_map("kb11")
    stressed = slip_tendency(lines, Stress(50, 20, 130))
    apertures = stressed.apertures(1e-5, 3e-4)
    pieces = Network.from_lines(stressed.pieces, window, tolerance=0.001, sets="none")
    whole = permeability(network("kb11"), apertures)
    cut = permeability(pieces, apertures.values[stressed.segment])
    assert whole.values / cut.values == pytest.approx(1, rel=1e-4)


def test_tendencies_agree_with_the_resolved_stress_tensor():
    strike, azimuth = np.radians(np.arange(0.5, 360, 7)), np.radians(25)
    along = np.column_stack([np.sin(strike), np.cos(strike)])
    right = along[:, ::-1] * [1, -1]
    most = np.array([np.sin(azimuth), np.cos(azimuth)])
    effective = 50 * np.outer(most, most) + 20 * (np.eye(2) - np.outer(most, most)) - 8 * np.eye(2)
    normal, shear = (np.einsum("ni,ij,nj->n", one, effective, right) for one in (right, along))
    found = slip_tendency(core.Lines.from_ends(0 * along, along), Stress(50, 20, 25, 8)).tractions
    assert found.slip == pytest.approx(np.abs(shear) / normal)
    assert found.dilation == pytest.approx((42 - normal) / 30)
    assert found.is_critical.tolist() == (np.abs(shear) >= 0.6 * normal).tolist()
    assert found.slip.max() == pytest.approx(15 / np.sqrt(42 * 12), rel=1e-3)


def test_senses_and_the_pressure_that_brings_slip():
    stress = Stress(50, 20, 0, cohesion=1)
    found = stress.on(stress.first_to_slip)
    # Under a push from the north, a fault that strikes north-east is sinistral.
    assert stress.first_to_slip == pytest.approx([29.52, 150.48], abs=0.01)
    assert np.sign(found.dextral).tolist() == [-1, 1]
    raised = Stress(50, 20, 0, found.margin[0], cohesion=1).on(stress.first_to_slip)
    assert raised.shear == pytest.approx(1 + 0.6 * raised.normal)


@pytest.mark.parametrize("stress", [Stress(30, 10, 0, 15), Stress(10, 10, 0), Stress(0, 0, 0)])
def test_open_fractures_and_equal_stresses_have_a_page(stress):
    found = slip_tendency([[(0, 0), (0, 1), (0, 1), (1, 1)]], stress)
    assert np.isnan(found.tractions.slip[0]) == (stress.pore_pressure >= stress.sh_min)
    assert np.isnan(found.tractions.dilation).all() == (not stress.radius)
    page = core.reports.slip_page(found)
    assert page.warnings and "nan" not in " ".join(page.findings) and "<svg" in page.html()


@pytest.mark.parametrize("values", [(10, 20, 0), (20, 10, np.nan), (20, 10, 0, 0, 0)])
def test_impossible_stresses_are_refused(values):
    with pytest.raises(FracPatternError):
        Stress(*values)
