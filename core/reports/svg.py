"""Turn a drawing function into an inline SVG."""

from __future__ import annotations

import io
import threading
import warnings
from html import escape
from typing import Any, Callable

import matplotlib as mpl
from matplotlib.figure import Figure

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


def render(draw: Callable[..., None], arguments: tuple[Any, ...], description: str) -> str:
    text = io.StringIO()
    with _SETTINGS_LOCK, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser has the fonts
        figure = Figure(figsize=(9.0, 3.6))
        draw(figure, *arguments)
        blank = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(text, format="svg", dpi=170, metadata=blank)
    svg = text.getvalue()
    return f'<svg role="img" aria-label="{escape(description)}"{svg[svg.index("<svg") + 4 :]}'
