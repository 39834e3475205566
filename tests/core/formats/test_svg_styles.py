import field_data
import pytest
from qgis_tools import Log, run

from fracpattern.core import FracPatternError, read_svg


def drawing(sheet, own="", group=""):
    """A line that is always drawn, and then the one that is styled."""
    return read_svg(
        f"""<svg viewBox="0 0 200 100"><path d="M0 0H1"/>
        <g id="layer" class="outer" {group}><g class="inner">
        <line id="it" class="a b" data-set="N50" x1="10" y1="20" x2="30" y2="40" {own}/></g></g>
        <defs><style><![CDATA[{sheet}]]></style></defs></svg>""".encode()
    )


def test_a_group_hidden_by_its_class_is_left_out(provider):
    log, path = Log(), field_data.shared("cases/hidden_by_class.svg")
    assert run("importtraces", log, INPUT=path)["TRACE_COUNT"] == 1
    assert "hidden lines (1)" in log.warnings[0]


VISIBILITY = [
    (".b{display:none}", "", "", False),
    (".x, #layer { DISPLAY : None !important; }", "", "", False),
    ("line{visibility:collapse}", "", "", False),
    (".outer .a{display:none}", "", "", False),
    (".outer>g>line.a.b{opacity:0}", "", "", False),
    ('[data-set^="N5"]{display:none}', "", "", False),
    ("@font-face{font-family:x} @media screen{.a{display:none}}", "", "", False),
    (".outer{display:none} .a{display:inline}", "", "", False),
    (".a{display:none}", 'display="inline"', "", False),
    (".a{display:none!important}", 'style="display:inline"', "", False),
    ("#it{display:none} .a.b{display:inline}", "", "", False),
    ("", "", 'style="visibility:hidden"', False),
    (".outer > .a{display:none} .a.c{display:none} .A{display:none}", "", "", True),
    ("/* .a{display:none} */ @media print{.a{display:none}} .a:hover{opacity:0}", "", "", True),
    (".a{display:none} .b{display:inline}", "", "", True),
    (".a{display:none}", 'style="display:inline"', "", True),
    (".outer{visibility:hidden}", 'visibility="visible"', "", True),
]


@pytest.mark.parametrize(("sheet", "own", "group", "is_drawn"), VISIBILITY)
def test_the_cascade_decides_what_is_drawn(sheet, own, group, is_drawn):
    assert len(drawing(sheet, own, group).lines) == 1 + is_drawn


TRANSFORMS = [
    ("", 'style="transform:translate(5px,1in)"', "", (35, 136)),
    (".outer{transform:scaleX(2) translateY(10%)}", "", "", (60, 50)),
    (".a{transform:rotate(.25turn)}", 'transform="scale(9)"', "", (-40, 30)),
    (".a{transform:none}", 'transform="scale(9)"', 'transform="translate(1)"', (31, 40)),
    (".a{transform:rotate(180deg);transform-origin:center}", "", "", (170, 60)),
    (".a{transform-origin:bottom left}", 'transform="scale(1 -1)"', "", (30, 160)),
    (".a{transform:scale(2);transform-box:fill-box;transform-origin:50% 50%}", "", "", (40, 50)),
    (".a{scale:2;translate:1px 2px;transform:skewX(45deg)}", "", "", (141, 82)),
    ("", 'transform="rotate(90 10 20)"', 'style="transform:matrix(1,0,0,1,3,4)"', (-7, 44)),
]


@pytest.mark.parametrize(("sheet", "own", "group", "end"), TRANSFORMS)
def test_styles_move_lines(sheet, own, group, end):
    assert drawing(sheet, own, group).lines.last[1] == pytest.approx(end)


@pytest.mark.parametrize(
    ("sheet", "colour"), [(".a{stroke:#f00}", "#f00"), (".outer{stroke:blue}", "blue"), ("", "a b")]
)
def test_the_colour_comes_from_the_styles_or_else_is_the_class(sheet, colour):
    assert [drawing(sheet).fields[name][1] for name in ("colour", "class")] == [colour, "a b"]


@pytest.mark.parametrize(
    "sheet",
    ["g+g{display:none}", "line:not(.c){opacity:0}", "@import 'a.css';", "@media (x){.a{scale:2}}"],
)
def test_styles_that_are_not_followed_are_named(sheet):
    assert "not read" in drawing(sheet).warnings[0]


@pytest.mark.parametrize("value", ["rotateX(30deg)", "translate(2em)", "scale(var(--k))"])
def test_a_transform_that_cannot_be_followed_is_refused(value):
    with pytest.raises(FracPatternError, match="transform"):
        drawing(f".a{{transform:{value}}}")
