"""The elements of a sketch's SVG. Places are in tenths of a point, with y downwards."""

from __future__ import annotations

import struct
import zlib
from base64 import b64encode
from html import escape
from unicodedata import east_asian_width

import numpy as np

from ..base.arrays import Bools, Floats

POINT, INCH = 10, 720
#: In points.
TEXT_SIZE, TITLE_SIZE = 9.0, 9.5
#: Of DejaVu Sans, in twelfths of its size. Most other letters take 8.
_WIDTHS = {
    letter: width
    for width, letters in {
        0: "\u200b",
        3: "'ijl",
        4: " \u00a0,-./:;IJ\\f|",
        5: "!()[]rt",
        6: '"*?_`sz',
        7: "FLPTYacekovxy",
        9: "&DGHNOQU",
        10: "#+<=>M^w~×−",
        12: "%@Wm…",
    }.items()
    for letter in letters
}
#: As shares of a text's size: above and below its baseline, and from one line to the next.
ASCENT, DESCENT, _LEADING = 0.76, 0.21, 1.15
_ANCHORS = {"left": "", "center": ' text-anchor="middle"', "right": ' text-anchor="end"'}


def text_width(words: str, size: float) -> float:
    twelfths = (_WIDTHS.get(one, 12 if east_asian_width(one) in "WF" else 8) for one in words)
    return sum(twelfths) / 12 * size * POINT


def text(
    x: float,
    y: float,
    words: object,
    *,
    ha: str = "left",
    va: str = "baseline",
    size: float = TEXT_SIZE,
    weight: str = "",
    bbox: dict | None = None,
    is_upright: bool = False,
) -> str:
    """Write a text, with matplotlib's options. As there, a dollar sign comes escaped."""
    lines, em = str(words).replace(r"\$", "$").split("\n"), size * POINT
    if lines == [""] or not np.isfinite(x + y):
        return ""
    extra = _LEADING * em * (len(lines) - 1)
    height = (ASCENT + DESCENT) * em + extra
    above = {"top": 0, "center": height / 2, "bottom": height, "baseline": ASCENT * em + extra}
    top, parts = y - above[va], []
    if bbox:
        width, pad = max(text_width(line, size) for line in lines), bbox["pad"] * POINT
        left = x - width * {"left": 0, "center": 0.5, "right": 1}[ha]
        fill = f'fill="{bbox["facecolor"]}" opacity="{bbox.get("alpha", 1)}"'
        parts.append(rectangle(left - pad, top - pad, width + 2 * pad, height + 2 * pad, fill))
    style = f'font-size="{em:g}"{_ANCHORS[ha]}' + f' font-weight="{weight}"' * bool(weight)
    style += f' transform="rotate(-90 {x:.0f} {y:.0f})"' * is_upright
    for number, line in enumerate(lines):
        baseline = top + (ASCENT + _LEADING * number) * em
        parts.append(f'<text x="{x:.0f}" y="{baseline:.0f}" {style}>{escape(line)}</text>')
    return "".join(parts)


def rectangle(left: float, top: float, width: float, height: float, style: str = "") -> str:
    return f'<path d="M{left:.0f} {top:.0f}h{width:.0f}v{height:.0f}h{-width:.0f}z" {style}/>'


def path_data(x: Floats, y: Floats, starts: Bools, after: str = "") -> str:
    """Join the vertices, lifting the pen where a line `starts`. `after` follows each vertex."""
    steps = np.diff(np.rint(np.column_stack([x, y])).astype(np.intp), axis=0, prepend=0)
    words = (f" %d %d{after}", f"m%d %d{after}")
    return "".join([words[one] for one in starts.tolist()]) % tuple(steps.ravel().tolist())


def named(tag: str, options: str, content: str) -> tuple[str, str]:
    """Return a definition, and the reference to it.

    All the figures of a page share their ids, so one is made from the content.
    """
    name = f"d{zlib.crc32((options + content).encode()):x}"
    return f'<{tag} id="{name}" {options}>{content}</{tag}>', f"url(#{name})"


def clipped(content: str, outline: str) -> str:
    definition, reference = named("clipPath", "", outline)
    return f'{definition}<g clip-path="{reference}">{content}</g>'


def image(
    index: np.ndarray, palette: np.ndarray, box: tuple[float, ...], *, is_blocky: bool = False
) -> str:
    """Stretch pixels, which are rows of an RGBA palette, over a left, top, width and height."""
    rows, columns = index.shape
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", columns, rows, 8, 3, 0, 0, 0),
        b"PLTE": palette[:, :3].tobytes(),
        b"tRNS": palette[:, 3].tobytes(),
        b"IDAT": zlib.compress(np.pad(index, ((0, 0), (1, 0))).tobytes(), 3),
        b"IEND": b"",
    }
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
    place = " ".join(f'{key}="{one:.0f}"' for key, one in zip(("x", "y", "width", "height"), box))
    style = ' style="image-rendering:pixelated"' * is_blocky
    return (
        f'<image {place} preserveAspectRatio="none"{style} '
        f'xlink:href="data:image/png;base64,{b64encode(png).decode()}"/>'
    )
