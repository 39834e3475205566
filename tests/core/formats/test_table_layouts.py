"""Where the header and the data of a table are."""

import contextlib

import numpy as np
import pytest

from fracpattern.core import FracPatternError
from fracpattern.core.formats.table_text import read_table
from fracpattern.core.formats.table_values import lengths_of

DEPTHS = [10.2, 10.9, 11.3, 12.5, 12.8, 14.1]


def body(row, depths=DEPTHS):
    return "".join(row.format(depth, k) + "\n" for k, depth in enumerate(depths, start=1))


def read(text, name="depth"):
    table, warnings = read_table(text.encode(), [name]), []
    values, unit = lengths_of(table.field(name), warnings.append)
    return values[~np.isnan(values)].tolist(), unit, " ".join(table.warnings + warnings)


QUIET = {
    "title": "Log of BH 1, June 2024\n\nhole,depth\n" + body("A,{}"),
    "details": "Hole,BH1\nDepth,120\nLogged,June\n\nhole,depth\n" + body("A,{}"),
    "group names": "Place,,Plane,\nhole,depth,dip,dir\n" + body("A,{},60,45"),
    "header as a comment": "# by AB\n# depth dip\n" + body("{} 60"),
    "comments": "no,depth\n# first run\n" + body("{1},{0}") + "# end, at last\n",
    "names with #": "hole,depth\n" + body("#{1},{0}"),
    "blank rows": "hole,depth\n\n" + body("A,{}\n,"),
    "last row after a blank": "hole,depth\n" + body("A,{}", DEPTHS[:-1]) + "\nA,14.1\n",
    "last hole has one row": "hole,depth\n" + body("A,{}", DEPTHS[:-1]) + "\nB,14.1\n",
    "ids": "id,depth\n" + body("F{1},{0}\n"),
    "hole named Max": "hole,depth\n" + body("Max,{}"),
    "hole named Total": "hole,depth\n" + body("Total 1,{}"),
    "quality": "rock,depth\ngood,10.2\naverage,10.9\ngood,11.3\npoor,12.5\ngood,12.8\npoor,14.1",
    "remark of total loss": "depth,note\n" + body("{},total loss"),
    "remark over two lines": "depth,note\n" + body('{},"open,\nrough"'),
    "one column of decimal commas": "depth\n" + body("{}").replace(".", ","),
    "spaces": "hole depth dip\n" + body("A {} 60"),
    "spaces and decimal commas": "depth dip\n" + body("{} 60").replace(".", ","),
    "spaces under a title": "Fracture log of the north face\n\n  no  depth\n" + body("{1:4}{0:7}"),
    "names with spaces": "Hole name   depth   dip dir\n" + body("BH 1        {}    45"),
    "aligned with blanks": "set  depth  dip  note\nJ1   10.2   60   a\n"
    + body("     {}   60   open joint", DEPTHS[1:]),
    "spaces and remarks": "depth dip note\n" + body("{} 60 open, 3 mm wide"),
    "pasted from a page": "```\n| no | depth |\n|---|---|\n" + body("| {1} | {0} |") + "```\n",
    "semicolons in remarks": "depth,note\n" + body("{},open; rough"),
    "years as names": "depth,2023,2024\n" + body("{},1,2"),
    "notes beside the table": "depth,dip,,\n10.2,60,,see photo\n" + body("{},60,,", DEPTHS[1:]),
    "units that we do not know": "depth,density,kind\n(x),g/cm3,text\n" + body("{},2.7,a"),
    "last of a quality": "rock,depth\naverage,10.2\n"
    + body("good,{}", DEPTHS[1:-1])
    + "average,14.1",
    "details as a table": "Hole,Depth,Dip\nBH1,120,60\n\ndepth,dip,dir\n" + body("{},60,45"),
    "MATLAB's comments": "% by AB\n% depth dip\n" + body("{} 60"),
    "marked as text": "depth\n" + body("'{}"),
    "row of dashes": "hole,depth\n,-\n" + body("A,{}"),
}


@pytest.mark.parametrize("text", QUIET.values(), ids=QUIET)
def test_all_the_data_is_read_without_a_warning(text):
    assert read(text) == (DEPTHS, "", "")


NUMBERED = {
    "bare": (body("{}"), "Field1"),
    "title": ("Face 3\nJune\n\n" + body("A\t{}\t60"), "Field2"),
    "header": ("Log\nhole,depth\n" + body("A,{}"), "field_2"),
    "header under details": ("Elevation,120\nhole,depth\n" + body("A,{}"), "Field2"),
    "decimal commas": (body("{};60").replace(".", ","), "Field1"),
    "decimal commas and spaces": (body("{} 60").replace(".", ","), "Field1"),
    "names with spaces": (body("BH 1,{}"), "Field2"),
    "name of two words": ("no True depth dip\n" + body("1 {} 60"), "true depth"),
    "no data first": ("n/a,60\n" + body("{},60"), "Field1"),
    "the first value as the name": (body("{}"), "10.2"),
    "the title as the name": ("Log\ndepth\n" + body("{}"), "Log"),
}


@pytest.mark.parametrize(("text", "name"), NUMBERED.values(), ids=NUMBERED)
def test_a_column_is_found_without_its_name(text, name):
    assert read(text, name)[0] == DEPTHS


@pytest.mark.parametrize("gap", ["", ",\n"])
@pytest.mark.parametrize("row", ["A,{}", "{1},{0}", "F{1},{0}"])
@pytest.mark.parametrize(
    "foot",
    [
        "Total,71.8",
        "TOTAL:,6",
        "Mean depth,11.97\nP10,1.5\nLongest piece,1.3",
        "Min,10.2\nMax,14.1",
        ",71.8",
        "Yhteensä,71.8",
        "Count,6\nLogged by AB",
        "End of hole",
        "EOH,25",
        "Std. Dev.,1.4\nMaximum,14.1",
        "Mean,Count\n11.97,6",
    ],
)
def test_the_foot_is_left_out_and_named(row, gap, foot):
    values, _, warnings = read(f"no,depth\n{body(row)}{gap}{foot}")
    assert values == DEPTHS
    assert f"Left out as totals, statistics or notes: row {8 + bool(gap)} " in warnings


@pytest.mark.parametrize("foot", ["ka,11.97", ",11.97\n,6", "Elevation,120\nDrilled,2024"])
def test_rows_below_a_blank_one_are_known_by_their_values_or_their_look(foot):
    assert read(f"hole,depth\n{body('A,{}')}\n{foot}")[0] == DEPTHS


@pytest.mark.parametrize("subtotal", ["A Total,71.8", "Subtotal,6", "Min,10.2\nMean,11.97\nSD,1.4"])
def test_subtotals_between_holes(subtotal):
    values, _, warnings = read(f"hole,depth\n{body('A,{}')}{subtotal}\n\n{body('B,{}')}")
    assert values == DEPTHS * 2 and "row 8" in warnings


@pytest.mark.parametrize("foot", ["11.97,Mean\n14.1,Max", "\nMean\n11.97", "n = 6"])
def test_a_label_may_stand_after_its_value_or_above_it(foot):
    assert read(f"depth,note\n{body('{},')}{foot}")[0] == DEPTHS


def test_a_repeated_header_is_skipped_and_named():
    values, _, warnings = read(2 * f"depth,dip\nm,deg\n{body('{},60')}")
    assert values == DEPTHS * 2 and "repeated in rows 9 and 10" in warnings


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Depth (ft)\n" + body("{}"), "ft"),
        ("Depth [feet],dip\n" + body("{},60"), "ft"),
        ("depth_ft\n" + body("{}"), "ft"),
        ("Depth in feet\n" + body("{}"), "ft"),
        ("DEPTH_mMD\n" + body("{}"), "m"),
        ("Depth (ft) Dip (deg)\n" + body("{} 60"), "ft"),
        ("hole,depth,dip\n,(ft),(°)\n" + body("A,{},60"), "ft"),
        ("hole depth dip\ncm deg\n" + body("A {} 60"), "cm"),
        ("# depth dip\n# ft deg\n" + body("{} 60"), "ft"),
        ("depth\n" + body("{} ft"), "ft"),
        ("depth\n" + body("{}'"), "ft"),
        ("depth\n" + body("{}m"), "m"),
    ],
)
def test_the_unit_is_found(text, unit):
    assert read(text) == (DEPTHS, unit, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("hole,depth\n", "a header but no rows"),
        ("hole,dip\n" + body("A,{}"), "no field 'depth'; its fields are: hole, dip"),
        ("depth\nabout 9\n" + body("{}"), "row 2: 'about 9' is not a number"),
        ("depth\n" + body("{}") + "about 15\n", "row 8: 'about 15' is not a number"),
        ("depth,dip\n#9.5,60\n" + body("{},60"), "row 2: '#9.5' is not a number"),
        ("depth,dip\n9,60\nHole B\n" + body("{},60"), "row 3: 'Hole B' is not a number"),
        ("depth,dip\n9,5,60\n" + body("{},60"), "Row 2 has more values"),
        ('depth,note\n9,"open\n' + body("{},x"), "Row 2 opens a quotation mark"),
        ("no depth dip\n1 60\n" + body("2 {} 60"), "Row 2 has 2 values for 3 columns"),
        ('"depth" "dip"\n' + body('"{1}" {0} 60'), "Row 2 has 3 values for 2 columns"),
        ("depth,depth\n" + body("{},60"), "More than one column"),
        ("depth (m),depth (ft)\n" + body("{},60"), "More than one column"),
        (body("{}").replace(".", ","), "'10,2' could be one number or two"),
        ("depth\n10-May\n" + body("{}"), "row 2: '10-May' is a date"),
        ("depth\n1 m\n2\n3 ft\n", "row 3: '2' has no unit"),
        ("1," * 100_000, "Row 1 has over 50,000 characters"),
        ("\x7fELF\2\1\1\0\0\0" + "x" * 300, "not text"),
    ],
    ids=lambda text: text[:24].encode("unicode_escape").decode(),
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(FracPatternError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("name", "page"), [("Глубина", "cp1251"), ("深度", "gbk"), ("Głębokość", "cp1250")]
)
def test_the_wanted_name_shows_the_code_page(name, page):
    table = read_table(f"no;{name}\n{body('{1};{0}')}".encode(page), [name])
    assert (table.names, table.warnings) == (["no", name], [])


def test_ten_thousand_bad_rows_make_a_short_warning():
    values, _, warnings = read("hole,depth\n" + "A,-999.25\n" * 10_000 + body("A,{}"))
    assert values == DEPTHS
    assert warnings.endswith("in rows 2, 3, 4, 5, 6 and 9,995 more.") and len(warnings) < 100


def test_any_jumble_of_cells_is_read_or_refused_in_our_own_words():
    cells = ["depth", "m", "", "", "1", "2.5", "3,5", "Total", "#", "n/a", '"', "A b", "1e999", "-"]
    rng, count = np.random.default_rng(0), 0
    for _ in range(1500):
        separator = rng.choice([",", ";", "\t", " ", "   "])
        rows = [rng.choice(cells, rng.integers(4)) for _ in range(rng.integers(9))]
        with contextlib.suppress(FracPatternError):
            read("\n".join(map(separator.join, rows)), rng.choice(["depth", "Field1"]))
            count += 1
    assert 0 < count < 1500
