"""Sample a trace map along scanlines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, rows, run_ends, run_starts
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import counted
from ..geometry.clip import clip
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import cross, direction_of, norm, require_finite
from ..geometry.window import Window
from ..network.network import Network
from .orientation import LEAST_ANGLE, terzaghi_weight
from .scanline import Scanline
from .stretches import Stretches

MOST_LINES = 10_000


@dataclass(frozen=True, eq=False)
class Sample:
    """Where scanlines cross traces. The arrays have a row for each crossing, line after line."""

    network: Network
    #: The scanlines that enter the window, and where each lay among those given.
    scanlines: tuple[Scanline, ...]
    source: Ints
    line: Ints
    xy: Floats
    position: Floats
    #: From the crossing before; NaN for the first, and after a gap.
    spacing: Floats
    #: The place of the trace in `network.traces`.
    trace: Ints
    #: Between the trace and the scanline, 0 to 90 degrees.
    angle: Floats
    #: Terzaghi's weight, one over the sine of the angle, which is taken no lower than a limit.
    weight: Floats
    warnings: tuple[str, ...]


def parallel_scanlines(window: Window, azimuth: float, count: int) -> Lines:
    """Return evenly spaced lines across the window, each starting where it first enters."""
    if not 1 <= count <= MOST_LINES:
        raise FracPatternError(f"The number of scanlines must be 1 to {MOST_LINES:,}.")
    along, across = direction_of(np.array([azimuth, azimuth + 90.0]))
    origin = window.low
    u, v = (window.rings.xy - origin) @ along, (window.rings.xy - origin) @ across
    base = origin + (v.min() + (np.arange(count)[:, None] + 0.5) * np.ptp(v) / count) * across
    long = Lines.from_ends(
        base + (u.min() - np.ptp(u)) * along, base + (u.max() + np.ptp(u)) * along
    )
    pieces, source, _ = clip(long, window)
    opens = run_starts(source)
    return Lines.from_ends(pieces.first[opens], pieces.last[run_ends(opens)])


def sample_scanlines(
    network: Network,
    lines: Lines,
    *,
    names: list[str] | None = None,
    least_angle: float = LEAST_ANGLE,
    progress: Progress = silent,
) -> Sample:
    """Find the crossings. Positions run along each line; stretches outside the window are gaps."""
    require_finite(lines.xy, "A scanline")
    given, (lines, source) = len(lines), lines.without_repeats()
    segments, owner = lines.segments, lines.segment_line
    reached = np.cumsum(segments.length) - segments.length
    reached -= reached[run_starts(owner)][owner]
    pieces, segment, _ = clip(Lines.from_ends(segments.start, segments.end), network.window)
    if not len(pieces):
        raise FracPatternError(
            "No scanline enters the window, so check that both cover the same place."
        )
    begins = reached[segment] + norm(pieces.first - rows(segments.start, segment))

    # Branches hold each stretch of fracture once, however often it was drawn.
    # A piece has a vertex wherever it touches the boundary, but is straight.
    branches, ruler = network.branches.lines, Segments(pieces.first, pieces.last)
    reach = network.tolerance + network.window.noise
    near, piece = near_pairs_between(branches.segments, ruler, reach, stage(progress, 0, 0.8))
    with np.errstate(invalid="ignore", divide="ignore"):
        crossed, ruler = branches.segments[near], ruler[piece]
        offsets = np.array([ruler.offsets(crossed), crossed.offsets(ruler)])
        # A touch counts, whichever way the lines were drawn. Running alongside does not.
        sides = np.sign(offsets) * (np.abs(offsets) > reach)
        meets = (sides[:, 0] * sides[:, 1] <= 0).all(axis=0) & sides[0].any(axis=0)
        share = np.clip(offsets[1, 0] / (offsets[1, 0] - offsets[1, 1]), 0, 1)
        sine = np.minimum(
            np.abs(cross(crossed.vector, ruler.vector)) / (crossed.length * ruler.length), 1
        )
    position, line = begins[piece] + share * ruler.length, owner[segment[piece]]
    trace = network.branches.trace[branches.segment_line[near]]
    hit = np.flatnonzero(meets & (sine > 1e-9))
    hit = hit[np.lexsort((position[hit], trace[hit], line[hit]))]
    distinct = run_starts(line[hit], trace[hit])
    distinct[1:] |= np.diff(position[hit]) * np.minimum(sine[hit][1:], sine[hit][:-1]) > 4 * reach
    hit = hit[distinct]
    hit = hit[np.lexsort((position[hit], line[hit]))]
    position, line, sine = position[hit], line[hit], sine[hit]

    present, scanlines, spacing = np.unique(owner[segment]), [], np.full(len(line), np.nan)
    for number in present.tolist():
        progress(0.9)
        own = slice(*owner[segment].searchsorted([number, number + 1]))
        start, end = begins[own], begins[own] + pieces.length[own]
        opens = np.append(True, start[1:] - end[:-1] > 16 * network.window.noise)
        observed = Stretches(start[opens], end[run_ends(opens)])
        some = slice(*line.searchsorted([number, number + 1]))
        x = position[some]
        spacing[some][1:] = np.where(np.diff(observed.index(x)) == 0, np.diff(x), np.nan)
        name = names[source[number]] if names else str(source[number] + 1)
        scanlines.append(Scanline(x, observed, name))
    warnings = []
    if len(present) < given:
        warnings.append(
            f"Left out: {counted(given - len(present), 'scanline')} outside the window."
        )
    if empty := sum(not len(one) for one in scanlines):
        warnings.append(
            f"No trace is crossed by {counted(empty, 'scanline')}, which get no points."
        )
    return Sample(
        network=network,
        scanlines=tuple(scanlines),
        source=source[present],
        line=present.searchsorted(line),
        xy=ruler[hit].at(share[hit]),
        position=position,
        spacing=spacing,
        trace=trace[hit],
        angle=np.degrees(np.arcsin(sine)),
        weight=terzaghi_weight(sine, least_angle),
        warnings=tuple(warnings),
    )
