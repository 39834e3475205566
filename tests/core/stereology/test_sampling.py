import numpy as np
import pytest

from fracpattern import core
from fracpattern.core.inference.laws import Lognormal
from fracpattern.core.stereology.sampling import AZIMUTHS, Chords, log_p21_shares, p10_shares


@pytest.mark.parametrize(
    ("kappa", "angle", "of_line", "of_plane"),
    [
        (0, 0, 2, 4 / np.pi),
        (20, 0, 1.053, 3.638),
        (20, 30, 1.215, 1.892),
        (20, 60, 2.097, 1.174),
        (20, 90, 5.714, 1.025),
    ],
)
def test_p32_over_p10_and_p21_have_their_known_values(kappa, angle, of_line, of_plane):
    pole = core.Fisher(angle, 40, kappa).pole
    assert 1 / p10_shares(np.eye(3)[2:], pole, kappa)[0] == pytest.approx(of_line, rel=0.003)
    shares = np.exp(log_p21_shares(np.eye(3), pole, kappa))
    assert 1 / shares.sum() == pytest.approx(of_plane, rel=0.003)


def test_the_directions_and_lengths_of_traces_are_those_of_a_cut_network():
    law, size = core.Fisher(35, 70, 8), Lognormal(1.0, 0.5)
    model = core.FittedDiscs([core.FittedSet("a", law, 1.0, size)])
    discs = core.simulate_discs(model.disc_model(core.Density.over((0, 0, -5), (150, 150, 5))))
    lines = core.section(discs).lines
    azimuth = np.degrees(np.arctan2(*(lines.last - lines.first).T)) % 180
    seen = np.histogram(azimuth, 6, (0, 180), weights=lines.length)[0] / 150**2
    due = np.histogram(
        AZIMUTHS, 6, (0, 180), weights=np.exp(log_p21_shares(np.eye(3), law.pole, 8))
    )
    assert seen == pytest.approx(due[0], abs=0.008)
    chords = Chords(0.001, 50)
    longer, excess = chords.tails(size)
    assert excess[0] / longer[0] == pytest.approx(np.pi / 4 * np.exp(1.5 * 0.25), rel=0.002)
    assert (lines.length > chords.edges[:, None]).mean(axis=1) == pytest.approx(
        longer / longer[0], abs=0.02
    )


def test_fisher_poles_have_the_kappa_asked_for():
    law = core.Fisher(88, 300, 25)
    mean = core.mean_pole(core.DiscSet(fisher=law).normals(20_000, np.random.default_rng(0)))
    assert (mean.dip, mean.dip_direction, mean.kappa) == pytest.approx((88, 300, 25), abs=0.5)


def test_a_margin_gives_the_faces_of_a_box_as_much_as_its_middle():
    box = core.Density.over((0, 0, 0), (40, 40, 10))
    model = core.DiscModel(box, [core.DiscSet(size=3.0)], core.Sequential(1), 8000)
    plain = core.simulate_discs(model)
    whole = core.with_margin(plain, model, seed=2)
    at_top = [core.section(one, (0, 0, 9.99)).lines.length.sum() / 1600 for one in (plain, whole)]
    assert whole.p32 == plain.p32
    assert at_top == pytest.approx(np.array([0.5, 1]) * plain.p32 * np.pi / 4, rel=0.1)
