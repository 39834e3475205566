"""matplotlib's figure in our style, with the few further methods that a sketch also has."""

from __future__ import annotations

import io
import re
import threading
import warnings
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Callable

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ..base.arrays import Floats
from ..geometry.lines import Lines
from .scale import STEPS, short_number
from .shades import Shades
from .svg import TEXT_SIZE, TITLE_SIZE

_STYLE: dict[Any, Any] = {
    **{key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")},
    "font.size": TEXT_SIZE,
    "axes.titlesize": TITLE_SIZE,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "svg.fonttype": "none",  # text stays text, in any alphabet
    "svg.hashsalt": "fracpattern",  # equal results give equal pages
}
#: matplotlib's settings are global, and QGIS runs algorithms side by side.
_SETTINGS_LOCK = threading.Lock()
_MOST_PICTURE_BYTES = 700_000
#: Above this many vertices, a layer is stored as a picture, to keep pages small.
MOST_VECTORS = 3000


class FullAxes(Axes):
    def draw_lines(self, lines: Lines, **style: Any) -> None:
        """Draw many lines as a few broken ones, which is far quicker than a path for each."""
        xy = np.insert(lines.xy, lines.offsets[1:-1], np.nan, axis=0)
        for start in range(0, len(xy), 20_000):
            self.plot(*xy[start : start + 20_001].T, rasterized=len(xy) > MOST_VECTORS, **style)

    def draw_markers(self, xy: Floats, **style: Any) -> None:
        self.plot(*xy.T, linestyle="", rasterized=len(xy) > MOST_VECTORS / 10, **style)

    def fill_rings(self, rings: Lines, **style: Any) -> None:
        """Fill closed rings, of which holes turn the other way. The limits stay as they are."""
        if len(rings):
            self.add_artist(PathPatch(_path(rings), **style))

    def picture(
        self, values: Floats, extent: Sequence[float], shades: Shades, within: Lines | None = None
    ) -> None:
        """Fill a left, right, bottom and top, or what of it is within some rings, from below."""
        index, palette = shades.indexed(values)
        options: dict[str, Any] = {"origin": "lower", "interpolation": "none", "aspect": "auto"}
        image = self.imshow(palette[index], extent=tuple(extent), **options)
        if within is not None:
            image.set_clip_path(_path(within), self.transData)

    def round_ticks(self, across: int, up: int, *, is_plain: bool = False) -> None:
        """Have about so many steps between ticks. Plain numbers are written in full."""
        self.xaxis.set_major_locator(MaxNLocator(across, steps=STEPS))
        self.yaxis.set_major_locator(MaxNLocator(up, steps=STEPS))
        if is_plain:
            self.ticklabel_format(style="plain")

    def log_axis(self, name: str) -> None:
        """Make the `x` or `y` axis logarithmic, with short numbers. Call it after drawing."""
        getattr(self, f"set_{name}scale")("log")
        axis = getattr(self, f"{name}axis")
        low, high = axis.get_view_interval()
        if np.log10(high / low) < 2:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(short_number))
        axis.set_minor_locator(NullLocator())


class FullFigure(Figure):
    def add_axes(self, *place: Any, **options: Any) -> Any:
        is_plain = not options and not isinstance(place[0], Axes)
        return super().add_axes(*place, **({"axes_class": FullAxes} if is_plain else options))

    def rule(self, x: Sequence[float], y: Sequence[float], **style: Any) -> None:
        """Draw a line whose places are shares of the figure."""
        self.add_artist(Line2D(x, y, **style))

    def line_key(self, **style: Any) -> Line2D:
        """Return what stands for a line in a legend."""
        return Line2D([], [], **style)

    def area_key(self, **style: Any) -> Patch:
        return Patch(**style)


def _path(rings: Lines) -> Path:
    codes = np.full(len(rings.xy), Path.LINETO)
    codes[rings.offsets[:-1]], codes[rings.offsets[1:] - 1] = Path.MOVETO, Path.CLOSEPOLY
    return Path(rings.xy, codes)


@contextmanager
def drawn(draw: Callable[..., None], arguments: tuple[Any, ...]) -> Iterator[FullFigure]:
    """Give a figure in our style, which lasts until it has been saved."""
    with _SETTINGS_LOCK, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser has the fonts
        figure = FullFigure(figsize=(9.0, 3.6))
        draw(figure, *arguments)
        yield figure


def full_svg(draw: Callable[..., None], arguments: tuple[Any, ...]) -> str:
    text = io.StringIO()
    with drawn(draw, arguments) as figure:
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(text, format="svg", dpi=170, metadata=blank)
    return re.sub(r'(?<=image/png;base64,)[^"]+', lambda found: _small(found[0]), text.getvalue())


def _small(encoded: str) -> str:
    """Shrink a PNG that is too large: first to fewer shades, then to fewer pixels."""
    if len(encoded) <= _MOST_PICTURE_BYTES:
        return encoded
    pixels = imread(io.BytesIO(b64decode(encoded)))
    while len(encoded) > _MOST_PICTURE_BYTES:
        file = io.BytesIO()
        imsave(file, (17 * np.round(15 * pixels)).astype(np.uint8), format="png", origin="upper")
        encoded = b64encode(file.getvalue()).decode()
        # Colours are averaged by how opaque they are.
        height, width = pixels.shape[0] // 2, pixels.shape[1] // 2
        blocks = pixels[: 2 * height, : 2 * width].reshape(height, 2, width, 2, 4)
        alpha = blocks[..., 3:].mean(axis=(1, 3))
        colour = (blocks[..., :3] * blocks[..., 3:]).mean(axis=(1, 3)) / np.maximum(alpha, 1e-6)
        pixels = np.dstack([colour, alpha])
    return encoded
