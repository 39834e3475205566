import contextlib

import field_data
import numpy as np
import pytest

from fracpattern.core import CountLog, FracPatternError, Sets, fracpaq_text, read_fracpaq, read_svg
from fracpattern.core.base.parsing import numbers_in, parse_azimuths, parse_intervals, parse_numbers
from fracpattern.core.formats.table_text import read_table
from fracpattern.core.formats.text_files import read_bytes

TRACES = [[[0.5, 1], [2, 3.25]], [[4, 5], [6, 7], [-8, 9]]]


@pytest.mark.parametrize(
    "data",
    [
        b"0.5\t1\t2\t3.25\t\t\r\n4\t5\t6\t7\t-8\t9\r\n",
        b"  0.5 1  2 3.25\n\n4 5 6 7 -8 9",
        b"x1,y1,x2,y2\n0.5,1,2,3.25,NaN,NaN\r4,5,6,7,-8,9",
        "Åsen 2024\n0,5;1;2;3,25\n4;5;6;7;-8;9".encode("cp1252"),
        "0,5\t1\t2\t3,25\n4\t5\t6\t7\t-8\t9".encode("utf-16"),
    ],
)
def test_fracpaq_files_as_people_save_them(data):
    assert [line.tolist() for line in read_fracpaq(data).lines.to_arrays()] == TRACES


@pytest.mark.parametrize(
    "text",
    [
        "1,000.5\t2,000.5\t3.5\t4",
        "1.000,5;2.000,5;3,5;4",
        "1\u00a0000,5;2\u00a0000,5;3,5;4",
        '"1,000.5","2,000.5",3.5,4',
        '"1000,5","2000,5","3,5",4',
        "# x y\n1000.5,2000.5 3.5,4",
    ],
)
def test_marks_within_fracpaq_numbers_never_split_them(text):
    assert read_fracpaq(text.encode()).lines.xy.ravel().tolist() == [1000.5, 2000.5, 3.5, 4]


@pytest.mark.parametrize("cell", ["#N/A", "about 1", "n/a"])
def test_a_spoilt_first_trace_is_no_title_and_no_comment(cell):
    with pytest.raises(FracPatternError, match=r"row 1: .* is not a number"):
        read_fracpaq(f"{cell}\t2\t3\t4\n5\t6\t7\t8".encode())


def test_hornelen_is_read_scaled_flipped_and_written_back():
    drawing = read_fracpaq(read_bytes(field_data.shared("data/hornelen/fracpaq.txt")))
    lines = drawing.placed(18 / np.ptp(drawing.lines.xy[:, 0]), flip=True)
    mapped = field_data.trace_map("hornelen")[0]
    assert (len(lines), lines.length.sum()) == pytest.approx(
        (len(mapped), mapped.length.sum()), rel=0.005
    )
    assert np.corrcoef(lines.xy[:, 1], drawing.lines.xy[:, 1])[0, 1] == pytest.approx(-1)
    assert (read_fracpaq(fracpaq_text(lines).encode()).lines.xy == lines.xy).all()


def svg(body):
    return read_svg(
        f'<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg">{body}</svg>'.encode()
    )


@pytest.mark.parametrize(
    ("body", "last", "length"),
    [
        ('<line x1="1" y1="1" x2="4" y2="5"/>', (4, 5), 5),
        ('<polyline points="0,0 3,4 3,5"/>', (3, 5), 6),
        ('<path d="m1 1 3 4h2V6l-.5-0"/>', (5.5, 6), 8.5),
        ('<path d="M0 0H3v4z"/>', (0, 0), 12),
        ('<path d="M0 0C1 0 2 0 3 0s2 0 3 0Q7 0 8 0t2 0"/>', (10, 0), 10),
        ('<path d="M1 0a1 1 0 01-1 1"/>', (0, 1), np.pi / 2),
        ('<path d="M1 0A1 1 0 1 0 0 1"/>', (0, 1), 3 * np.pi / 2),
        (
            '<g transform="translate(10) scale(2)"><line x2="1" transform="rotate(90)"/></g>',
            (10, 2),
            2,
        ),
        (
            '<defs><line x2="9"/></defs><g display="none"><line x2="9"/></g><line y2="1"/>',
            (0, 1),
            1,
        ),
    ],
)
def test_svg_shapes(body, last, length):
    lines = svg(body).lines
    assert (len(lines), *lines.last[0], lines.length[0]) == pytest.approx(
        (1, *last, length), abs=2e-3
    )


def test_svg_arcs_bulge_to_the_right_side_and_lines_keep_their_group():
    drawing = svg('<g id="joints" stroke="red"><path d="M1 0A1 1 0 0 1 0 1"/></g><rect/>')
    assert np.hypot(*drawing.lines.xy.T) == pytest.approx(1)
    assert [values.tolist() for values in drawing.fields.values()] == [["joints"], ["red"]]
    assert drawing.warnings == ("Left out: rect (1).",)


def test_entities_that_fetch_or_swell_are_refused():
    with pytest.raises(FracPatternError, match="entities"):
        read_svg(b'<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><svg>&b;</svg>')


@pytest.mark.parametrize(
    "data",
    [
        "hole,depth\nÅ 1,1224.5\nB,2\n".encode("utf-8-sig"),
        "Log of 2024\n\nHole;Depth\nÅ 1;1224,5\n;\nB;2\n".encode("cp1252"),
        "hole\tdepth\r\nÅ 1\t1 224,5\r\nB\t2\r\n".encode("utf-16"),
        'sep=,\n"hole","depth",\n"Å 1","1,224.5",\n B , 2 ,\n'.encode("utf-16-le"),
    ],
)
def test_tables_as_people_save_them(data):
    table = read_table(data, ["hole", "depth"])
    holes, depths = (tuple(table.field(name).cells) for name in ("hole", "depth"))
    assert (holes, numbers_in(depths, "Depth").tolist()) == (("Å 1", "B"), [1224.5, 2])


def test_a_comma_that_could_be_either_is_named():
    with pytest.raises(FracPatternError, match="row 2: the comma in '1,224'"):
        numbers_in(["7", "1,224"], "Depth")


@pytest.mark.parametrize(
    "text", ["0.5,1.5,2", "0,5; 1,5; 2", "0,5 1,5 2", "0,5, 1,5, 2", "[0.5 1.5 2]"]
)
def test_typed_numbers(text):
    assert parse_numbers(text, "List") == [0.5, 1.5, 2]


@pytest.mark.parametrize(
    "text", ["50,130", "N050, N130", "50° 130°", "230; 310", "N50E, N50W", "N 50 °, 130"]
)
def test_typed_azimuths(text):
    assert parse_azimuths(text, "List") == [50, 130]


PARSERS = {
    "numbers": lambda text: parse_numbers(text, "List"),
    "azimuths": lambda text: parse_azimuths(text, "List"),
    "intervals": lambda text: parse_intervals(text, "List"),
    "column": lambda text: numbers_in(text.split(";"), "Field"),
    "sets": lambda text: Sets.from_azimuths(text or "none", np.zeros(1), np.ones(1)),
    "counts": lambda text: CountLog.from_rows(range(12), range(1, 13), [text, *[1] * 11]),
    "table": lambda text: read_table(text.encode(), ["a"]),
    "fracpaq": lambda text: read_fracpaq(text.encode()).placed(),
    "path": lambda text: svg(f'<path d="M{text}" transform="rotate({text[:3]})"/>').placed(),
}
PIECES = [
    *"0123456789" * 2,
    *" ,.;:-+()[]\t\n\"'<>=°Nneaczlhq\0é²٣−",
    "1e999",
    "nan",
    " to ",
    "  ",
    "1 2 ",
]


@pytest.mark.parametrize("parse", PARSERS.values(), ids=PARSERS)
def test_parsers_raise_only_our_own_error(parse):
    rng, read = np.random.default_rng(0), 0
    for _ in range(1500):
        text = "".join(PIECES[k] for k in rng.integers(len(PIECES), size=rng.integers(12)))
        with contextlib.suppress(FracPatternError):
            parse(rng.choice(["", "1 2 3 4 ", "10-20"]) + text)
            read += 1
    assert 0 < read < 1500


def test_the_readers_take_a_path(tmp_path):
    (tmp_path / "a.txt").write_text("0 0 3 4")
    (tmp_path / "a.svg").write_text('<svg><line x2="3" y2="4"/></svg>')
    assert read_fracpaq(tmp_path / "a.txt").lines.length.tolist() == [5]
    assert read_svg(str(tmp_path / "a.svg")).lines.length.tolist() == [5]
    with pytest.raises(FracPatternError, match="cannot be read"):
        read_svg(tmp_path / "missing.svg")
