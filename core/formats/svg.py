"""Read the lines, polylines and paths of an SVG drawing."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import listed
from ..geometry.lines import Lines
from .drawing import Drawing
from .svg_paths import numbers, subpaths
from .svg_styles import Element, StyleSheet
from .svg_transforms import is_in_own_box, placement
from .text_files import decode

_NOT_DRAWN = {"defs", "clipPath", "mask", "marker", "pattern", "symbol", "metadata", "flowRoot"}
_OTHER_SHAPES = {"rect", "circle", "ellipse", "use"}
_CONTAINERS = {"svg", "g", "a", "switch"}
_INVISIBLE = {"hidden": True, "collapse": True, "visible": False, "initial": False}
_PAINT = ("stroke", "stroke-opacity", "fill")


class _State(NamedTuple):
    element: Element | None
    matrix: Floats
    group: str | None
    colour: str | None
    #: The line's class, which stands in for a colour that no style gives.
    kind: str | None
    #: Nothing within a removed element is drawn, while a child can undo `visibility`.
    is_removed: bool
    is_invisible: bool
    #: The properties of `_PAINT` that are set on it, or inherited.
    paint: dict[str, str]


def read_svg(file: bytes | str | Path, progress: Progress = silent) -> Drawing:
    """Follow styles and transforms, and keep groups and colours. Curves become polylines."""
    text = re.sub(r"^\s*<\?xml\s[^>]*>", "", decode(file)[0])
    # A style sheet holds for the whole drawing, even if it comes last.
    styles = _Styles()
    if re.search(r"<(\w+:)?style\b", text):
        _parse(text, styles, stage(progress, 0, 0.2))
    sheet = StyleSheet("".join(styles.texts))
    sheet.unread += ["a linked style sheet"] * ("<?xml-stylesheet" in text)
    reader = _Reader(sheet)
    _parse(text, reader, stage(progress, 0.2, 1))
    if not reader.lines:
        raise FracPatternError("The drawing holds no visible line, polyline or path.")
    others = listed([f"{name} ({count})" for name, count in reader.skipped.items()])
    fields = {
        "group": np.array([state.group for state in reader.states], dtype=object),
        "colour": np.array([state.colour or state.kind for state in reader.states], dtype=object),
    }
    if any(state.kind for state in reader.states):
        fields["class"] = np.array([state.kind for state in reader.states], dtype=object)
    unread = listed([f"'{text[:40]}'" for text in dict.fromkeys(sheet.unread)][:5])
    return Drawing(
        Lines.from_arrays(reader.lines),
        fields,
        True,
        (f"Left out: {others}.",) * bool(others)
        + (f"These styles are not read, and may hide or move lines: {unread}.",) * bool(unread),
        reader.page_bottom,
    )


def _parse(text: str, reader: _Reader | _Styles, progress: Progress) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.EntityDeclHandler = _check_entity
    if isinstance(reader, _Styles):
        parser.CharacterDataHandler = reader.text
    try:
        for start in range(0, len(text), 2**16):
            progress(start / len(text))
            parser.Parse(text[start : start + 2**16], False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise FracPatternError(f"The file is not valid SVG: {error}.") from None


def _check_entity(_name: str, is_parameter: bool, value: str | None, *_: object) -> None:
    """Illustrator declares short, plain entities. Others could fetch files or swell without end."""
    if is_parameter or value is None or "&" in value or len(value) > 200:
        raise FracPatternError(
            "The SVG declares entities that are not read, so save it as plain SVG."
        )


class _Styles:
    """Collects the text of the style elements."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._is_open = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._is_open = tag.rpartition(":")[2] == "style" and attributes.get("media") != "print"

    def end(self, tag: str) -> None:
        self._is_open = False

    def text(self, text: str) -> None:
        self.texts += [text] * self._is_open


class _Reader:
    def __init__(self, sheet: StyleSheet) -> None:
        self.lines: list[Floats] = []
        self.states: list[_State] = []
        self.skipped: Counter[str] = Counter()
        self._sheet = sheet
        self._open = [_State(None, np.eye(3), None, None, None, False, False, {})]
        self._undrawn = 0
        self._page_size = [0.0, 0.0]
        self.page_bottom = 0.0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "svg":
            self._read_page(attributes)
        self._undrawn += tag in _NOT_DRAWN
        if self._undrawn:
            self._open.append(self._open[-1])
            return
        paths = [np.array([(p.real, p.imag, 1) for p in path]) for path in _paths(tag, attributes)]
        with np.errstate(all="ignore"):
            state = self._state(Element(tag, attributes, self._open[-1].element), paths)
            self._open.append(state)
            is_hidden = state.is_removed or state.is_invisible or _is_unpainted(state.paint)
            if (paths and is_hidden) or tag in _OTHER_SHAPES:
                self.skipped["hidden lines" if paths else tag] += 1
                return
            self.lines += [path @ state.matrix[:2].T for path in paths]
            self.states += [state] * len(paths)

    def _read_page(self, attributes: dict[str, str]) -> None:
        if len(self._open) == 1:
            box = numbers(attributes.get("viewBox", ""))
            size = [[*numbers(attributes.get(side, "")), 0.0][0] for side in ("width", "height")]
            self._page_size = box[2:] if len(box) == 4 else size
            self.page_bottom = sum(box[1::2]) if box[1:] else size[1]
        elif {"x", "y", "viewBox"} & set(attributes):
            raise FracPatternError("The SVG has a page placed within a page, so ungroup it first.")

    def _state(self, element: Element, paths: list[Floats]) -> _State:
        outer, own = self._open[-1], element.attributes
        # As attributes, these three mean something else.
        style = {key: own[key] for key in own if key not in ("translate", "rotate", "scale")}
        style.update(self._sheet.style(element))
        display, visibility, opacity, stroke = (
            style.get(key, "").strip() for key in ("display", "visibility", "opacity", "stroke")
        )
        is_removed = outer.is_removed or display.lower() == "none" or numbers(opacity) == [0]
        is_placed = not is_removed and (bool(paths) or element.tag in _CONTAINERS)
        paint = {key: style[key].strip().lower() for key in _PAINT if key in style}
        name = own.get("inkscape:label") or own.get("id")
        return _State(
            element=element,
            matrix=outer.matrix @ self._placement(style, paths) if is_placed else outer.matrix,
            group=name if element.tag == "g" and name else outer.group,
            colour=outer.colour if stroke in ("", "inherit") else stroke,
            kind=own.get("class") or outer.kind,
            is_removed=is_removed,
            is_invisible=_INVISIBLE.get(visibility.lower(), outer.is_invisible),
            paint={**outer.paint, **{key: one for key, one in paint.items() if one != "inherit"}},
        )

    def _placement(self, style: dict[str, str], paths: list[Floats]) -> Floats:
        if not is_in_own_box(style):
            return placement(style, (0, 0), self._page_size)
        if not paths:
            raise FracPatternError(
                "A group of the SVG is transformed about its own bounds, so ungroup it first."
            )
        xy = np.vstack(paths)[:, :2]
        return placement(style, xy.min(axis=0).tolist(), np.ptp(xy, axis=0).tolist())

    def end(self, tag: str) -> None:
        self._open.pop()
        self._undrawn -= tag.rpartition(":")[2] in _NOT_DRAWN


def _is_unpainted(paint: dict[str, str]) -> bool:
    """A stroke that is merely not given hides nothing: scripts write such drawings."""
    has_no_stroke = paint.get("stroke") == "none" or numbers(paint.get("stroke-opacity", "")) == [0]
    return has_no_stroke and paint.get("fill") == "none"


def _paths(tag: str, attributes: dict[str, str]) -> list[list[complex]]:
    if tag == "line":
        if re.search(
            r"%|[cme]m|in|p[tc]", " ".join(attributes.get(a + k, "") for a in "xy" for k in "12")
        ):
            raise FracPatternError(
                "A line of the SVG has units of its own, so save it as plain SVG."
            )
        x1, y1, x2, y2 = (
            [*numbers(attributes.get(name, "")), 0][0] for name in ("x1", "y1", "x2", "y2")
        )
        return [[complex(x1, y1), complex(x2, y2)]]
    if tag in ("polyline", "polygon") and attributes.get("points", "").strip():
        return subpaths(f"M{attributes['points']}{'z' * (tag == 'polygon')}")
    return subpaths(attributes.get("d", "")) if tag == "path" else []
