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
from ..base.progress import Progress, silent
from ..base.text import listed
from ..geometry.lines import Lines
from .drawing import Drawing
from .svg_paths import numbers, subpaths, transform
from .text_files import decode

_NOT_DRAWN = {"defs", "clipPath", "mask", "marker", "pattern", "symbol", "metadata"}
_OTHER_SHAPES = {"rect", "circle", "ellipse", "use"}


class _State(NamedTuple):
    matrix: Floats
    group: str | None
    colour: str | None
    is_hidden: bool


def read_svg(file: bytes | str | Path, progress: Progress = silent) -> Drawing:
    """Apply every transform, and keep each line's group and colour. Curves become polylines."""
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.EntityDeclHandler = _check_entity
    text = re.sub(r"^\s*<\?xml[^>]*>", "", decode(file)[0])
    try:
        for start in range(0, len(text), 2**16):
            progress(start / len(text))
            parser.Parse(text[start : start + 2**16], False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise FracPatternError(f"The file is not valid SVG: {error}.") from None
    if not reader.lines:
        raise FracPatternError("The drawing holds no visible line, polyline or path.")
    others = listed([f"{name} ({count})" for name, count in reader.skipped.items()])
    fields = {
        name: np.array([getattr(s, name) for s in reader.states], dtype=object)
        for name in ("group", "colour")
    }
    return Drawing(
        Lines.from_arrays(reader.lines),
        fields,
        True,
        (f"Left out: {others}.",) * bool(others),
        reader.page_bottom,
    )


def _check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
    """Illustrator declares short, plain entities. Others could fetch files or swell without end."""
    if is_parameter or value is None or "&" in value or len(value) > 200:
        raise FracPatternError(
            "The SVG declares entities that are not read, so save it as plain SVG."
        )


class _Reader:
    def __init__(self) -> None:
        self.lines: list[Floats] = []
        self.states: list[_State] = []
        self.skipped: Counter[str] = Counter()
        self._open = [_State(np.eye(3), None, None, False)]
        self._undrawn = 0
        self.page_bottom = 0.0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, outer = tag.rpartition(":")[2], self._open[-1]
        style = {
            **attributes,
            **dict(re.findall(r"([\w-]+)\s*:\s*([^;]*[^;\s])", attributes.get("style", ""))),
        }
        name = attributes.get("inkscape:label") or attributes.get("id")
        is_inner_page = tag == "svg" and len(self._open) > 1
        if tag == "svg" and not is_inner_page:
            box = numbers(attributes.get("viewBox", ""))
            self.page_bottom = sum(box[1::2] or numbers(attributes.get("height", ""))[:1])
        if is_inner_page and {"x", "y", "viewBox"} & set(attributes):
            raise FracPatternError("The SVG has a page placed within a page, so ungroup it first.")
        with np.errstate(all="ignore"):
            state = _State(
                matrix=outer.matrix @ transform(attributes.get("transform", "")),
                group=name if tag == "g" and name else outer.group,
                colour=style.get("stroke") or attributes.get("class") or outer.colour,
                is_hidden=outer.is_hidden
                or style.get("display") == "none"
                or style.get("visibility") == "hidden",
            )
            self._open.append(state)
            self._undrawn += tag in _NOT_DRAWN
            paths = [] if self._undrawn else _paths(tag, attributes)
            if (paths and state.is_hidden) or (tag in _OTHER_SHAPES and not self._undrawn):
                self.skipped["hidden lines" if paths else tag] += 1
                return
            for path in paths:
                self.lines.append(
                    np.array([(p.real, p.imag, 1) for p in path]) @ state.matrix[:2].T
                )
                self.states.append(state)

    def end(self, tag: str) -> None:
        self._open.pop()
        self._undrawn -= tag.rpartition(":")[2] in _NOT_DRAWN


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
