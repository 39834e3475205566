"""Turn a drawing function into an inline SVG."""

from __future__ import annotations

import io
import re
import threading
import warnings
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any, Callable

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave

_STYLE: dict[Any, Any] = {
    **{key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")},
    "font.size": 9,
    "axes.titlesize": 9.5,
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


@contextmanager
def drawn(draw: Callable[..., None], arguments: tuple[Any, ...]) -> Iterator[Figure]:
    """Give a figure in our style, which lasts until it has been saved."""
    with _SETTINGS_LOCK, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser has the fonts
        figure = Figure(figsize=(9.0, 3.6))
        draw(figure, *arguments)
        yield figure


def render(draw: Callable[..., None], arguments: tuple[Any, ...], description: str) -> str:
    text = io.StringIO()
    with drawn(draw, arguments) as figure:
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(text, format="svg", dpi=170, metadata=blank)
    svg = re.sub(r'(?<=image/png;base64,)[^"]+', lambda found: _small(found[0]), text.getvalue())
    return f'<svg role="img" aria-label="{escape(description)}"{svg[svg.index("<svg") + 4 :]}'


def _small(encoded: str) -> str:
    """Shrink a PNG that is too large: first to fewer shades, then to fewer pixels.

    A map of very many traces is so fine a texture that it hardly compresses.
    """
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
