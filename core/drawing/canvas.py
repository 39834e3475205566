"""The two canvases that a figure's function can be given, and the choice between them.

`full.FullFigure` is matplotlib's figure. `sketch.Sketch` has a small part of its interface and
writes SVG itself, many times as fast and for maps of any size. A function that keeps to that part
is marked `@sketched`: a page gets its sketch, and a paper the same figure from matplotlib.
"""

from __future__ import annotations

from html import escape
from typing import Any, Callable, TypeVar

from .sketch import Sketch

#: Either of the two.
Canvas = Any
Draw = TypeVar("Draw", bound=Callable[..., None])


def sketched(draw: Draw) -> Draw:
    draw.is_sketched = True  # type: ignore[attr-defined]
    return draw


def render(draw: Callable[..., None], arguments: tuple[Any, ...], description: str) -> str:
    """Turn a drawing function into an inline SVG."""
    if getattr(draw, "is_sketched", False):
        sketch = Sketch()
        draw(sketch, *arguments)
        svg = sketch.svg()
    else:
        from .full import full_svg  # matplotlib takes longer to load than a page to sketch

        svg = full_svg(draw, arguments)
    return f'<svg role="img" aria-label="{escape(description)}"{svg[svg.index("<svg") + 4 :]}'
