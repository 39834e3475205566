"""From a picture to a trace map."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from shapely.geometry import Polygon

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import counted, percent
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.vectors import require_finite
from ..geometry.window import Window, polygons_in
from ..repair.digitising_errors import Faults
from .assembly import assembled
from .finishing import finished, reaching_out
from .footprint import blank_margin, footprint
from .guides import Clues, are_free, followed
from .marks import Detector
from .masks import Mask
from .photographs import Photograph
from .picture import Picture, pixel_sides
from .scan import scanned
from .thinning import WIDEST
from .tiles import CELL, TILE, Tiling
from .views import View, detail, overview

MOST_PIXELS = 4_000_000_000
#: In pixels. The confidence in a shorter trace is lower.
_SURE_LENGTH = 20.0
_KINDS = {"photograph": Photograph, "mask": Mask}
_POLARITIES = {"auto": None, "dark": True, "light": False}
_BARE = (
    "The pixels with data form only lines, so they are taken as the fractures and no data as the "
    "rock. Give a window if not all of the raster was mapped."
)
_MARGIN = (
    "A blank margin covers {} of the picture and counts as unfractured rock, which lowers P21. "
    "Set its value as no data in the layer's Transparency tab, or give a window."
)
_AREAS = (
    f"Some marked areas are over {WIDEST} pixels wide, so they have no centre line. Check the "
    "polarity, or resample the picture to larger pixels."
)


@dataclass(frozen=True, eq=False)
class Tracing:
    """Traces and their window, in the picture's plane."""

    lines: Lines
    window: Window
    #: For each trace: its apparent width, and a rank from 0 to 1 that is not a probability.
    width: Floats
    confidence: Floats
    #: The guide that each trace follows; None without guides.
    guide: Ints | None
    kind: str
    is_dark: bool
    #: The side of a square pixel of the same area, and the least spacing that shows two traces.
    pixel: float
    resolved_spacing: float
    #: What `find_faults` still lists, such as close joints that run side by side.
    doubts: Faults
    #: The whole picture made small, and its busiest part at full size.
    overview: View
    detail: View
    warnings: tuple[str, ...]

    @property
    def p21(self) -> float:
        return float(self.lines.length.sum() / self.window.area)


def trace_image(
    picture: Picture,
    window: Any = None,
    *,
    kind: str = "photograph",
    polarity: str = "auto",
    sensitivity: float = 0.5,
    guides: Lines | Iterable[Any] | None = None,
    tile: int = TILE,
    progress: Progress = silent,
) -> Tracing:
    """Trace the fractures in a picture. One with no fractures gives no lines, and no error.

    Parameters
    ----------
    picture
        An `ArrayPicture`, or any other `Picture`.
    window
        A `Window` or shapely polygons. The result's window is the part of it that has data.
    kind
        `photograph`, or `mask`, which also stands for classes and probabilities.
    polarity
        Whether fractures are `dark` or `light`, or `auto`.
    sensitivity
        From 0 to 1. A higher one finds fainter and shorter traces, and more that are false.
    guides
        Rough lines. With them, only the fractures that they follow are traced.
    tile
        The side of a tile in pixels. It sets the memory that is used, and not the result.
    """
    if kind not in _KINDS or polarity not in _POLARITIES:
        raise FracPatternError("The kind is photograph or mask; the polarity auto, dark or light.")
    if not 0 <= sensitivity <= 1:
        raise FracPatternError("The sensitivity must lie between 0 and 1.")
    window = window if window is None or isinstance(window, Window) else Window(window)
    tiling, sides = _tiling(picture, window, tile), pixel_sides(picture)
    # The work is done in pixels that are square on the ground. Rounding keeps square ones exact.
    pixel = float(np.sqrt(sides.prod()))
    sides = np.round(sides / pixel, 4)

    def to_work(xy: Floats) -> Floats:
        return picture.to_pixels(xy) * sides

    if guides is not None and not isinstance(guides, Lines):
        guides = Lines.from_arrays(guides)
    rough, numbers = _guides(guides, to_work, tiling, sides)
    detector: Detector = _KINDS[kind].survey(  # type: ignore[attr-defined]
        tiling, _POLARITIES[polarity], sensitivity, stage(progress, 0, 0.08)
    )
    is_bare = isinstance(detector, Mask) and detector.is_bare
    scan = scanned(tiling, detector, sides, rough, stage(progress, 0.08, 0.8), is_all_known=is_bare)
    area = _mapped(footprint(scan.footprints), picture.to_plane)
    if window is not None:
        if not area.polygon.intersection(window.polygon).area > 0:
            raise FracPatternError("The picture has no data inside the window.")
        area = area.intersection(window)

    rules, share = detector.rules, stage(progress, 0.8, 0.9)
    if rough is None:
        traces, tips = assembled(scan.found, rules, share)
    else:
        traces = followed(rough, Clues.together(scan.found), sides, share)
        tips = np.flatnonzero(are_free(traces.lines))
    reach = 2 + rules.gap / 3 + 1.5 * np.fmax(traces.width[tips // 2], 1)
    lines = reaching_out(traces.lines, tips, reach, _mapped(area, to_work))

    lines = Lines(picture.to_plane(lines.xy / sides), lines.offsets) if len(lines) else lines
    lines, source, doubts = finished(lines, area, pixel, stage(progress, 0.9, 0.99))

    width, guide = traces.width[source], None if rough is None else numbers[source]
    usual = float(np.median(width[width > 0])) if (width > 0).any() else 1.0
    drawn = Lines(picture.to_pixels(lines.xy), lines.offsets) if len(lines) else lines
    whole = overview(tiling, scan.thumbnails, drawn, sides)
    warnings = (_BARE,) * is_bare + (_AREAS,) * scan.has_areas + _of_guides(guides, guide, width)
    if window is None and kind == "photograph" and (blank := blank_margin(whole.values)):
        warnings += (_MARGIN.format(percent(blank)),)
    return Tracing(
        lines=lines,
        window=area,
        width=width * pixel,
        confidence=traces.evidence[source].clip(0, 1)
        * -np.expm1(-lines.length / pixel / _SURE_LENGTH),
        guide=guide,
        kind=kind,
        is_dark=detector.is_dark,
        pixel=pixel,
        resolved_spacing=(usual + rules.parting * sides.max()) * pixel,
        doubts=doubts,
        overview=whole,
        detail=detail(tiling, drawn, sides),
        warnings=warnings,
    )


def _tiling(picture: Picture, window: Window | None, size: int) -> Tiling:
    """Go through the whole picture, or through the window and a little more."""
    low, high = np.zeros(2), np.array(picture.shape[::-1], dtype=float)
    if window is not None:
        corners = picture.to_pixels(window.rings.xy)
        low = np.maximum(corners.min(axis=0) // CELL - 1, 0) * CELL
        high = np.minimum((corners.max(axis=0) // CELL + 2) * CELL, high)
        if not (low < high).all():
            raise FracPatternError("The window lies wholly outside the picture.")
    if (pixels := (high - low).prod()) > MOST_PIXELS:
        raise FracPatternError(
            f"There are {pixels / 1e6:,.0f} megapixels to trace and the limit is "
            f"{MOST_PIXELS / 1e6:,.0f}, so give a smaller window."
        )
    columns, rows = (range(int(start), int(stop)) for start, stop in zip(low, high))
    return Tiling(picture, rows, columns, max(size // CELL, 1) * CELL)


def _guides(
    guides: Lines | None, to_work: Callable[[Floats], Floats], tiling: Tiling, sides: Floats
) -> tuple[Lines | None, Ints]:
    """Return the parts of the guides that lie where the picture is read, and the guide of each."""
    if guides is None:
        return None, np.empty(0, dtype=np.intp)
    require_finite(guides.xy, "A guide")
    drawn, numbers = guides.without_repeats()
    if not len(drawn):
        raise FracPatternError("The guides hold no line with any length.")
    columns, rows = tiling.columns, tiling.rows
    corners = np.array([(columns.start, rows.start), (columns.stop, rows.stop)]) * sides
    read = Window.rectangle(*corners.ravel())
    parts, part_of, _ = clip(Lines(to_work(drawn.xy), drawn.offsets), read)
    if not len(parts):
        raise FracPatternError(
            "No guide lies on the area to trace, so check the layers and their CRS."
        )
    return parts, numbers[part_of]


def _mapped(window: Window, convert: Callable[[Floats], Floats]) -> Window:
    parts = []
    for part in polygons_in(window.polygon):
        rings = Lines.from_arrays([part.exterior, *part.interiors])
        outer, *holes = Lines(convert(rings.xy), rings.offsets).to_arrays()
        polygon = Polygon(outer, holes)
        parts.append(polygon if polygon.is_valid else polygon.buffer(0))
    return Window(parts)


def _of_guides(guides: Lines | None, guide: Ints | None, width: Floats) -> tuple[str, ...]:
    if guides is None or guide is None:
        return ()
    lost, blind = len(guides) - len(np.unique(guide)), int(np.isnan(width).sum())
    return (
        f"{counted(lost, 'guide')} gave no trace: such a guide has no length, lies outside the "
        "window, or repeats or continues another.",
    ) * (lost > 0) + (
        f"Little or no fracture shows along {counted(blind, 'guide')}, so the trace there has no "
        "width and a low confidence.",
    ) * (blind > 0)
