import numpy as np
import pytest

from fracpattern.core import FracPatternError, Sets


def labels(rule, azimuths):
    return Sets.from_azimuths(
        rule, np.array(azimuths, float), np.ones(len(azimuths))
    ).labels.tolist()


@pytest.mark.parametrize(
    ("rule", "azimuths", "expected"),
    [
        ("N50:35-75, 120-145, 160-20", [35, 75, 100, 130], ["N50", "N50", None, "120-145"]),
        ("160-20", [160, 179, 0, 20, 21], ["160-20"] * 4 + [None]),
        ("(0,90),(90,180)", [0, 89, 90, 179], ["0-90", "0-90", "90-180", "90-180"]),
        ("a: N035° – N075°; b: 340-20", [50, 170, 10], ["a", "b", "b"]),
        ("a:10,5-20,5; b:215-255", [10.4, 10.6, 50], [None, "a", "b"]),
        ("0-180", [0, 179.9], ["0-180"] * 2),
        (" None ", [10], [None]),
        ("all:0-10", [5], ["all (set)"]),
    ],
)
def test_ranges(rule, azimuths, expected):
    assert labels(rule, azimuths) == expected


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("35", "'35' is not a range"),
        ("a:10-", "not a range"),
        (",", "not a range"),
        ("10-50, 40-80", "overlap"),
        ("170-20, 0-5", "overlap"),
        ("a:0-10, a:20-30", "both named"),
        ("10-10", "more than 0"),
        ("10-500", "not an azimuth"),
    ],
)
def test_malformed_ranges_are_named(rule, cause):
    with pytest.raises(FracPatternError, match=cause):
        labels(rule, [0])


def test_labels_make_sets_in_natural_order():
    sets = Sets.from_labels(["N130", "N50", None, " ", 2.0, np.nan, 2])
    assert sets.names == ("2", "N50", "N130")
    assert sets.labels.tolist() == ["N130", "N50", None, None, "2", None, "2"]


@pytest.mark.parametrize("count", [10, 100, 5000])
def test_no_set_is_found_among_isotropic_traces(count):
    found = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        sets = Sets.from_azimuths("auto", rng.uniform(0, 180, count), rng.lognormal(0, 1, count))
        found += bool(sets.names)
    assert found <= 1


@pytest.mark.parametrize("seed", range(5))
def test_sets_are_found_across_north_and_the_background_is_left(seed):
    rng = np.random.default_rng(seed)
    azimuth = np.r_[rng.normal(178, 7, 500), rng.normal(70, 5, 300), rng.uniform(0, 180, 400)] % 180
    sets = Sets.from_azimuths("auto", azimuth, rng.lognormal(0, 0.6, 1200))
    assert len(sets.names) == 2
    assert np.mean(sets.index[:500] == np.median(sets.index[:500])) > 0.93
    assert abs((int(sets.labels[np.argmin(azimuth)][1:]) - 178 + 90) % 180 - 90) <= 2
    assert (sets.index[np.abs(azimuth - 125) < 20] == -1).all()


def test_long_traces_decide_the_sets():
    rng = np.random.default_rng(0)
    azimuth = np.r_[rng.normal(40, 4, 60), rng.uniform(0, 180, 3000)]
    length = np.r_[np.full(60, 10.0), np.full(3000, 0.1)]
    assert len(Sets.from_azimuths("auto", azimuth, length).names) == 1
    assert Sets.from_azimuths("auto", azimuth, length).ranges[0].turn_to(40) < 20


@pytest.mark.parametrize("seed", range(3))
def test_a_flat_topped_set_is_one_set(seed):
    rng = np.random.default_rng(seed)
    sets = Sets.from_azimuths("auto", rng.uniform(20, 80, 2000), rng.lognormal(1, 0.6, 2000))
    assert len(sets.names) == 1
