"""What the cells of a column mean."""

import contextlib

import numpy as np
import pytest

from fracpattern.core import FracPatternError
from fracpattern.core.base.parsing import numbers_in, parse_azimuths
from fracpattern.core.formats.table_cells import rate_unit, split_unit
from fracpattern.core.formats.table_depths import intervals_from
from fracpattern.core.formats.table_planes import planes_of
from fracpattern.core.formats.table_records import Field
from fracpattern.core.formats.table_values import count_cells, lengths_of, names_of, warn_of_stray
from fracpattern.core.network.ranges import parse_ranges

NAN = np.nan


class Warnings(list):
    __call__ = list.append


def field(cells, name="x", unit=""):
    cells = [cell or None for cell in cells.split(";")]
    return Field(name, unit, "", cells, np.arange(len(cells)) + 2)


def near(values):
    return pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("10.2;12,5;12.125", [10.2, 12.5, 12.125]),
        ("0,5;1,224", [0.5, 1.224]),
        ("998.5;1,224", [998.5, 1224]),
        ("998,5;1.224", [998.5, 1224]),
        ("1,224.5;2,000", [1224.5, 2000]),
        ("1.224,5;2.000;2,000", [1224.5, 2000, 2]),
        ("１２．５;–3", [12.5, -3]),
    ],
)
def test_decimal_marks(cells, values):
    assert numbers_in(cells.split(";"), "x").tolist() == values


@pytest.mark.parametrize("cells", ["0.9;1,224;1.5", "12,5;12.125", "1,224;1,500", "0.5;0,7;1,224"])
def test_a_slip_of_the_decimal_mark_never_becomes_thousands(cells):
    with pytest.raises(FracPatternError, match="could mark decimals or thousands"):
        numbers_in(cells.split(";"), "x")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("5;-999.25;-9999;#N/A;n/a;NaN;#DIV/0!;-;7", [5, *[NAN] * 7, 7]),
        ("5;-999,25;7,5", [5, NAN, 7.5]),
        ("5;999;7", [5, 999, 7]),
        ("5;9999;-99;1e30;7", [5, NAN, NAN, NAN, 7]),
        ("9000;9999;12000", [9000, 9999, 12000]),
        ("-990;-999;-1010", [-990, -999, -1010]),
        ("10' 6\";11 ft;3.048 m", [10.5, 11, 10]),
    ],
)
def test_depths(cells, values):
    warnings = Warnings()
    assert lengths_of(field(cells), warnings)[0] == near(values)
    assert ("no data" in "".join(warnings)) == np.isnan(values).any()


def test_a_depth_far_from_all_others_is_named():
    warnings, depths = Warnings(), field("1;2;3;4;5;999")
    warn_of_stray(depths, np.array(depths.cells, float), np.arange(0), warnings)
    assert "999 in row 7, far from the other values (1 to 5)" in warnings[0]


def test_counts_keep_their_bounds_and_codes():
    cells = count_cells(field("2;>20;5-10;N.I.;-999;999;#N/A;80"), Warnings())
    assert cells == ["2", ">20", "5-10", "N.I.", None, None, None, "80"]


@pytest.mark.parametrize("cell", ["2024/05/10", "10-May", "05.10.2024", "5/10/24", "45422"])
def test_a_range_that_became_a_date_is_refused(cell):
    with pytest.raises(FracPatternError, match=r"row 3: .* a date"):
        count_cells(field(f"2;{cell};3"), Warnings())


@pytest.mark.parametrize(
    ("name", "unit", "per"),
    [
        ("fracture_index_per_m", "", "m"),
        ("FF (1/ft)", "", "ft"),
        ("Fractures/m", "", "m"),
        ("FF (m-1)", "", "m"),
        ("count per 10 m", "", ""),
        ("upper_m", "m", ""),
        ("Tiefe/m", "m", ""),
        ("position_in", "", ""),
        ("Depth (in)", "in", ""),
        ("Depth (in ft)", "ft", ""),
    ],
)
def test_units_in_names(name, unit, per):
    assert (split_unit(name)[1], rate_unit(name)) == (unit, per)


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        ("A;;;B;;", "AAABBB"),
        ("A;;;;A;;;", "AAAAAAAA"),
        ('A;";B;ditto', "AABB"),
        ("A;A;;B;B;", "AA-BB-"),
        ("A;B;;A;B;", "AB-AB-"),
    ],
)
def test_names_are_filled_down_only_where_the_pattern_shows_it(cells, names):
    assert "".join(name or "-" for name in names_of(field(cells), Warnings())) == names


def test_names_in_the_middle_of_their_rows_are_refused():
    with pytest.raises(FracPatternError, match="fill the names down"):
        names_of(field(";A;;;B;"), Warnings())


@pytest.mark.parametrize(
    ("name", "cells", "dips", "directions"),
    [
        ("x", "045/60;45/30", [60, 30], [45, 45]),
        ("x", "60/045;30/45", [60, 30], [45, 45]),
        ("x", "60/45;30/120", [60, 30], [45, 120]),
        ("x", "120/30;30/120", [30, 30], [120, 120]),
        ("x", "60°→045°;999/99;", [60, NAN, NAN], [45, NAN, NAN]),
        ("dip/dipdir", "60/45", [60], [45]),
        ("DipDir_Dip", "60/45", [45], [60]),
        ("strike/dip", "315/60;10/20", [60, 20], [45, 100]),
        ("x", "N45W/60NE;N45W 60SW;N10E, 5W", [60, 60, 5], [45, 225, 280]),
        ("x", "135/60NE;000/30 W", [60, 30], [45, 270]),
        ("x", "045/60NE;100/10E", [60, 10], [45, 100]),
        ("dipdir/dip", "S45E/60", [60], [135]),
    ],
)
def test_both_angles_in_one_cell(name, cells, dips, directions):
    for fields in ((field(cells, name), None), (None, field(cells, name))):
        planes = planes_of(*fields, Warnings())
        assert (planes.dip, planes.direction) == (near(dips), near(directions))


@pytest.mark.parametrize(
    ("name", "dips", "cells", "directions"),
    [
        ("x", "1;1;1;1", "N45E;S 30° W;n10w;S10E", [45, 210, 350, 170]),
        ("x", "1;1;1;1", "045°;NNE;45°30';12,5 deg", [45, 22.5, 45.5, 12.5]),
        ("x", "1;1;1;1", "999;-999.25;99;440", [NAN, NAN, 99, 80]),
        ("Strike", "1;1", "N45W;10", [45, 100]),
        ("strike", "60SW;60 E", "N45W;10", [225, 100]),
        ("strike_dir", "1", "10", [100]),
    ],
)
def test_directions(name, dips, cells, directions):
    warnings = Warnings()
    assert planes_of(field(dips), field(cells, name), warnings).direction == near(directions)
    assert ("read as strikes" in "".join(warnings)) == (name != "x")


def test_dips():
    assert planes_of(field("60°;999;99"), None, Warnings()).dip == near([60, NAN, NAN])
    assert planes_of(field("-60;-9999;0"), None, Warnings()).dip == near([60, NAN, 0])
    assert planes_of(field("0.5", unit="rad"), None, Warnings()).dip == near([np.degrees(0.5)])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("60/45;30/20", "row 2: '60/45' could have the dip first or last"),
        ("120/30;30/120;60/45", "row 4: '60/45' could have the dip first or last"),
        ("N45E/60", "could give a strike or a dip direction"),
        ("045/60E", "could be a strike or a dip direction"),
        ("045/60;30", "row 3: '30' is not a pair"),
        ("000/60E;000/60N", "row 3: .* along the side"),
        ("60;120", "row 3: '120' is not a dip"),
        ("60;-30", "row 3: '-30' is not a dip"),
    ],
)
def test_unclear_planes_are_refused(cells, cause):
    with pytest.raises(FracPatternError, match=cause):
        planes_of(field(cells), None, Warnings())


def test_any_jumble_of_angles_is_read_or_refused_in_our_own_words():
    pieces, rng, count = [*"NSEW/°., -'", "045", "60", "9", "1e999"], np.random.default_rng(0), 0
    for _ in range(4000):
        cells = ["".join(rng.choice(pieces, rng.integers(6))).strip() for _ in range(2)]
        with contextlib.suppress(FracPatternError):
            planes_of(field(cells[0]), field(cells[1]), Warnings())
            count += 1
    assert 0 < count < 4000


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("N10W-N10E", "170-10"),
        ("N10E to N10W", "170-10"),
        ("n 30° w - n 60° w", "120-150"),
        ("N30-60W", "120-150"),
        ("N80W-N80E", "80-100"),
        ("N80E-S80E", "80-100"),
        ("N60W-N60E", "120-60"),
        ("N20W-N", "160-180"),
        ("N0E-N90E", "0-90"),
        ("N010-N170", "10-170"),
    ],
)
def test_ranges_of_bearings(text, limits):
    assert [str(one) for one in parse_ranges(text)] == [limits]


def test_typed_bearings():
    assert parse_azimuths("S30W, S 30° E NE", "x") == [30, 150, 45]


def test_intervals_from_one_depth():
    def intervals(depths, are_tops):
        found = intervals_from(np.array(depths, float), [0] * len(depths), are_tops, Warnings())
        return np.subtract(*found[::-1])

    assert intervals([1, 2, 3, 4, 9, 10], False) == near([1] * 6)
    assert intervals([0, 1, 3, 3.5], True) == near([1, 2, 0.5, NAN])
    assert intervals([3, 1, 3.5, 7], False) == near([2, NAN, 0.5, 3.5])
