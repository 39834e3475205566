"""The hydraulic aperture of each segment of a network's traces and branches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Callable, Union

import numpy as np

from ..base.arrays import Floats, Ints, rows, run_starts
from ..base.errors import FracPatternError
from ..base.text import listed_briefly, quoted, rounded
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import norm
from ..network.network import Network
from ..network.sets import REST
from ..network.topology import Topology

#: In metres, where none is given.
USUAL_APERTURE = 1e-4
#: In metres. No water passes a gap narrower than an atom, and hardly any joint is a centimetre
#: wide all along, though 0.05 to 5 are usual figures in millimetres.
NARROWEST, _WIDEST_LIKELY = 1e-10, 0.01


@dataclass(frozen=True, eq=False)
class SegmentApertures:
    """Apertures that vary along the lines from which a network was made."""

    lines: Lines
    #: One for each segment, in metres.
    values: Floats


Aperture = Union[float, Sequence[float], Floats, Mapping[str, float], SegmentApertures]
#: Given the places of some values, it names their owners, as in `lines 3 and 4`.
Namer = Callable[[Ints], str]


def _numbered(noun: str) -> Namer:
    return lambda some: f"{noun}{'s' * (len(some) > 1)} {listed_briefly([*map(str, some + 1)])}"


def trace_apertures(
    network: Network, aperture: Aperture, exponent: float, unit: float, namer: Namer | None
) -> tuple[Floats, tuple[str, ...]]:
    """Return the aperture of each segment of the traces, and warnings.

    Only what lies in the window is checked.
    """
    traces = network.topology.traces
    trace = traces.segment_line
    if isinstance(aperture, SegmentApertures):
        values, namer = np.asarray(aperture.values, float), namer or _numbered("segment")
        if values.shape != (len(aperture.lines.segments),):
            raise FracPatternError("Apertures along lines need one value for each segment.")
        _require_all_lines(network, len(aperture.lines))
        place = _nearest(
            traces.segments, network.source[trace], aperture.lines, network.window.noise
        )
    elif isinstance(aperture, Mapping):
        names = [*network.sets.names, REST]
        for name in aperture:
            network.sets.number_of(name)
        values = np.array([aperture.get(name, np.nan) for name in names], float)
        place = network.sets.index[trace] % len(names)
        namer = lambda some: f"the set {listed_briefly([quoted(names[k]) for k in some])}"  # noqa: E731
    elif np.ndim(aperture):
        values, namer = np.asarray(aperture, float), namer or _numbered("line")
        _require_all_lines(network, len(values))
        place = network.source[trace]
    else:
        values, place, namer = np.array([aperture], float), 0 * trace, None
    warnings = _checked(values, np.flatnonzero(np.bincount(place)), namer)
    if not exponent:
        return values[place], warnings
    if not -3 <= exponent <= 3:
        raise FracPatternError("The power of length must lie between -3 and 3; 0.5 to 1 is usual.")
    grown = np.maximum(values[place] * (traces.length[trace] * unit) ** exponent, NARROWEST)
    if not warnings and grown.max() > _WIDEST_LIKELY:
        warnings = (
            f"By this power of length, the widest trace is open by {rounded(grown.max())} m, "
            "which is more than a centimetre, so check the aperture and the power.",
        )
    return grown, warnings


def _require_all_lines(network: Network, count: int) -> None:
    if count <= network.source.max():
        raise FracPatternError("Apertures are needed for every line that made the network.")


def _checked(values: Floats, used: Ints, namer: Namer | None) -> tuple[str, ...]:
    def subject(some: Ints) -> str:
        return f"The aperture of {namer(some)}" if namer else "The aperture"

    def size(some: Ints) -> str:
        low, high = values[some].min(), values[some].max()
        return f"{low:g} m" if low == high else f"{low:g} to {high:g} m"

    given = values[used]
    if len(blank := used[np.isnan(given)]):
        raise FracPatternError(f"{subject(blank)} is missing.")
    if len(wrong := used[(given < NARROWEST) | (given > 1e6)]):
        raise FracPatternError(
            f"{subject(wrong)} is {size(wrong)}, which no open fracture has, so correct it, or "
            "leave sealed fractures out."
        )
    if len(wide := used[given > _WIDEST_LIKELY]):
        return (
            f"{subject(wide)} is read as {size(wide)}, but looks like millimetres. If it is, "
            "the fractures carry up to a billion times too much: 0.1 mm is 0.0001 m.",
        )
    return ()


def branch_apertures(topology: Topology, apertures: Floats, reach: float) -> Floats:
    """Carry the apertures of the traces' segments over to those of the branches."""
    traces, branches = topology.traces, topology.lines
    branch = branches.segment_line
    if not np.ptp(apertures):
        return np.full(len(branch), apertures[0])
    own = apertures[traces.offsets[:-1] - np.arange(len(traces))]
    varies = np.bincount(traces.segment_line, apertures != own[traces.segment_line]) > 0
    owner = topology.trace[branch]
    found = own[owner]
    # A branch runs on where two traces meet end to end, so only its ends are known to lie on them.
    is_mixed = (topology.end_trace != topology.trace[:, None]).any(axis=1)
    sought = np.flatnonzero(varies[owner] | is_mixed[branch])
    owner[is_mixed[branch]] = -1
    mixed = np.flatnonzero(is_mixed)
    owner[branches.offsets[mixed] - mixed] = topology.end_trace[mixed, 0]
    owner[branches.offsets[mixed + 1] - mixed - 2] = topology.end_trace[mixed, 1]
    found[sought] = apertures[_nearest(branches.segments[sought], owner[sought], traces, reach)]
    return found


def _nearest(segments: Segments, owner: Ints, lines: Lines, reach: float) -> Ints:
    """Return the segment of its owner's line that each segment lies on; of any line, for -1."""
    real = np.flatnonzero(lines.segments.length > 0)
    targets, line = lines.segments[real], lines.segment_line[real]
    middle, found = (segments.start + segments.end) / 2, np.full(len(segments), -1)
    farthest = norm(np.ptp(np.vstack([lines.xy, middle]), axis=0)[None])[0]
    while len(waiting := np.flatnonzero(found < 0)):
        if reach > 100 * farthest:
            raise FracPatternError("The apertures belong to other lines than those of the network.")
        points = rows(middle, waiting)
        point, target = near_pairs_between(Segments(points, points), targets, reach)
        distance = targets[target].project(rows(points, point))[1]
        wanted = owner[waiting[point]]
        near = np.flatnonzero((distance <= reach) & ((wanted < 0) | (wanted == line[target])))
        near = near[np.lexsort((distance[near], point[near]))]
        near = near[run_starts(point[near])]
        found[waiting[point[near]]] = real[target[near]]
        reach *= 16
    return found
