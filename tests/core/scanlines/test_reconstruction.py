import field_data
import numpy as np
import pytest

from fracpattern.core import FracPatternError, Scanline, reconstruct_scanline, scanline_k
from fracpattern.core.scanlines import filling


def k_of(line, h):
    return scanline_k([line], distances=h, simulations=0)[0]


def test_the_well_is_matched_at_every_scale_with_enough_pairs():
    line = Scanline.from_positions(field_data.well_depths())
    result = reconstruct_scanline(line)
    made, target = result.realisations[0], k_of(line, result.scales)
    recounted = k_of(made.line, result.scales).k.value
    assert made.k == pytest.approx(recounted, rel=1e-9)
    assert recounted[target.pairs >= 100] == pytest.approx(
        target.k.value[target.pairs >= 100], rel=0.05
    )
    assert len(made.line) == len(line)
    assert (np.diff(made.history[:, 1]) <= 0).all()


def test_the_papers_gap_is_filled_and_observed_fractures_stay():
    """Section 6.3: on each side of the gap, 3 clusters of 100 on a background of 10 per metre."""
    rng = np.random.default_rng(0)
    sides = [
        start
        + np.r_[
            rng.uniform(0, 20, 200),
            (rng.uniform(0, 20, (3, 1)) + rng.normal(0, 0.8, (3, 100))).ravel() % 20,
        ]
        for start in (0, 40)
    ]
    line = Scanline.from_positions(np.concatenate(sides), 0, 60, gaps=[(20, 40)])
    made = reconstruct_scanline(line, keep_observed=True, iterations=30_000).realisations[0]
    new = made.line.positions[~made.is_observed]
    assert made.line.positions[made.is_observed].tolist() == line.positions.tolist()
    assert len(new) == 500 and new.min() >= 20 and new.max() <= 40
    h = [0.01, 0.1, 0.5, 1, 3]
    left, right, middle = (
        k_of(Scanline.from_positions(x, start, start + 20), h).k.normalised
        for x, start in zip([*sides, new], (0, 40, 20))
    )
    assert middle == pytest.approx((left + right) / 2, rel=0.15)
    assert middle[1] > 1.3


def test_realisations_differ_and_an_extension_warns():
    line = Scanline.from_positions(np.random.default_rng(0).uniform(0, 10, 50), 0, 10)
    result = reconstruct_scanline(line, keep_observed=True, end=20, realisations=2, iterations=500)
    first, second = (made.line.positions for made in result.realisations)
    assert len(first) == 100 and first.tolist() != second.tolist()
    assert "Beyond the ends" in result.warnings[0]


def test_a_scale_without_weight_is_not_fitted():
    rng = np.random.default_rng(0)
    line = Scanline.from_positions(
        np.repeat(rng.uniform(0, 100, 20), 10) + rng.normal(0, 0.01, 200)
    )
    result = reconstruct_scanline(line, distances=[20, 0.03], weights=[1, 0], iterations=3000)
    fine, coarse = result.realisations[0].k / result.target
    assert coarse == pytest.approx(1, abs=0.01) and fine < 0.5


@pytest.fixture(scope="module")
def two_kinds_of_rock():
    """Evenly spaced fractures at 5 per metre, a gap, and tight clusters at 15 per metre."""
    rng = np.random.default_rng(0)
    even = np.arange(0.1, 20, 0.2) + rng.normal(0, 0.02, 100)
    clusters = 40 + (rng.uniform(0, 20, (15, 1)) + rng.normal(0, 0.05, (15, 20))).ravel() % 20
    return Scanline.from_positions([*even, *clusters], 0, 60, gaps=[(20, 40)])


@pytest.mark.parametrize(("start", "count"), [(0, 100), (40, 300)])
def test_a_gap_is_filled_like_the_chosen_reference(two_kinds_of_rock, start, count):
    x, h = two_kinds_of_rock.positions, [0.05, 0.1, 0.3, 1.1, 3.1]
    result = reconstruct_scanline(
        two_kinds_of_rock,
        keep_observed=True,
        reference=[(start, start + 20)],
        distances=h,
        iterations=8000,
    )
    made = result.realisations[0]
    new = made.line.positions[~made.is_observed]
    assert made.line.positions[made.is_observed].tolist() == x.tolist() and len(new) == count
    chosen = Scanline.from_positions(x[(x >= start) & (x <= start + 20)], start, start + 20)
    assert k_of(Scanline.from_positions(new, 20, 40), h).k.normalised == pytest.approx(
        k_of(chosen, h).k.normalised, rel=0.1, abs=0.05
    )
    scales, drawn = filling.k_by_part(result)[filling.REFERENCE]
    assert drawn == pytest.approx(k_of(chosen, scales).k.normalised)
    whole = filling.k_before_and_after(result)
    # At short scales, a third more length with nothing in it raises K by half.
    assert whole[filling.AS_EMPTY][1][0] == pytest.approx(1.5 * whole[filling.LEFT_OUT][1][0], 0.01)


def test_a_reference_counts_only_what_was_observed(two_kinds_of_rock):
    stretches = [(50, 70), (30, 10), (15, 18)]
    result = reconstruct_scanline(two_kinds_of_rock, reference=stretches, iterations=0)
    assert result.reference.length == 20


@pytest.mark.parametrize(
    ("stretch", "message"),
    [
        ((25, 35), "Nothing was observed"),
        ((70, 80), "outside the line's 0 to 60"),
        ((0, 0.4), "holds 2 fractures"),
        ((0, np.nan), "finite"),
    ],
)
def test_a_useless_reference_is_refused(two_kinds_of_rock, stretch, message):
    with pytest.raises(FracPatternError, match=message):
        reconstruct_scanline(two_kinds_of_rock, keep_observed=True, reference=[stretch])
