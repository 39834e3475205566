"""The path of a hole through its survey stations, by minimum curvature."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.text import quoted
from ..formats.table_cells import rows_named
from ..network.sets import ALL
from ..poles.axes import bearing_of
from ..scanlines.orientation import poles

#: No drill turns so many degrees between two stations, unless they are far apart.
_SHARP_TURN = 20.0


def hole_title(name: str) -> str:
    return "the hole" if name in ("", ALL) else f"hole {quoted(name)}"


def hole_directions(azimuth: ArrayLike, inclination: ArrayLike) -> Floats:
    """Return unit vectors down the hole, as (east, north, up). Inclination 0 is straight down."""
    return poles(inclination, azimuth) * (1, 1, -1)


@dataclass(frozen=True, eq=False)
class HolePath:
    """Circular arcs between stations. Above the first and below the last, it runs straight on."""

    name: str
    #: For each station: the depth along the hole, the unit vector down it, and the place.
    depth: Floats
    direction: Floats
    xyz: Floats
    #: Also defined where the hole is vertical, where it says which side is its top.
    azimuth: Floats
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_survey(
        cls,
        depth: ArrayLike,
        azimuth: ArrayLike,
        inclination: ArrayLike,
        collar: ArrayLike = (0.0, 0.0, 0.0),
        *,
        name: str = "",
        rows: Sequence[int] | Ints | None = None,
    ) -> HolePath:
        """The collar is at depth 0, and the inclination is from the downward vertical.

        Stations out of order are sorted, and incomplete ones left out, each with a warning that
        names them by `rows`. A vertical station needs no azimuth.
        """
        along, turn, tilt = np.broadcast_arrays(
            *(np.atleast_1d(np.asarray(one, dtype=float)) for one in (depth, azimuth, inclination))
        )
        numbers = np.arange(1, len(along) + 1) if rows is None else np.asarray(rows)
        survey = f"The survey of {hole_title(name)}"
        pooled = " If it holds several holes, choose the hole fields." * (name == ALL)
        turn = np.where(np.isnan(turn) & (tilt % 180 == 0), 0, turn)
        order, warnings = _usable_stations(survey, along, turn, tilt, numbers)
        if (np.diff(order) < 0).any():
            warnings[-1] += pooled
        along, numbers, turn = along[order], numbers[order], turn[order] % 360
        direction = hole_directions(turn, tilt[order])
        bend = _angle(direction[:-1], direction[1:])
        is_repeat = np.diff(along) == 0
        for reason, bad in (
            ("gives two directions at one depth", is_repeat & (bend > np.radians(1))),
            ("turns back on itself", bend > np.radians(170)),
        ):
            if bad.any():
                pair = numbers[bad.argmax() :][:2]
                raise FracPatternError(f"{survey} {reason}, in {rows_named(pair)}.{pooled}")
        if (sharp := np.degrees(bend) > np.maximum(_SHARP_TURN, np.diff(along) / 3)).any():
            first = int(sharp.argmax())
            warnings.append(
                f"{survey} turns by {np.degrees(bend[first]):.0f}° between "
                f"{rows_named(numbers[first:][:2])}: check their depths and angles, and the signs."
            )
        kept = np.append(True, ~is_repeat)
        along, direction, turn = along[kept], direction[kept], turn[kept]
        steps = _step(direction[:-1], direction[1:], np.diff(along))
        xyz = np.cumsum(np.vstack([along[0] * direction[0], steps]), axis=0)
        return cls(name, along, direction, xyz + np.asarray(collar, float), turn, tuple(warnings))

    def at(self, depth: ArrayLike) -> tuple[Floats, Floats]:
        """Return the place and the unit vector down the hole at each depth."""
        along = np.atleast_1d(np.asarray(depth, dtype=float))
        above, below = self._stations(along)
        start, end = self.direction[above], self.direction[below]
        span, gone = self.depth[below] - self.depth[above], along - self.depth[above]
        share = (gone / np.where(span > 0, span, np.inf))[:, None]
        bend = _angle(start, end)[:, None] / np.pi
        direction = (
            (1 - share) * np.sinc((1 - share) * bend) * start + share * np.sinc(share * bend) * end
        ) / np.sinc(bend)
        return self.xyz[above] + _step(start, direction, gone), direction

    def azimuth_at(self, depth: ArrayLike) -> Floats:
        """Return the azimuth of the hole; where it is vertical, that of the station above."""
        along = np.atleast_1d(np.asarray(depth, dtype=float))
        direction = self.at(along)[1]
        is_vertical = np.hypot(direction[:, 0], direction[:, 1]) < 1e-9
        return np.where(is_vertical, self.azimuth[self._stations(along)[0]], bearing_of(direction))

    def vertices(self, top: float, base: float) -> Floats:
        """Return a line from one depth to another, through the stations, and smooth to 1°."""
        parts = np.ceil(np.degrees(_angle(self.direction[:-1], self.direction[1:]))).astype(int)
        arcs = zip(self.depth, self.depth[1:], np.maximum(parts, 1))
        depth = np.concatenate([*(np.linspace(*arc, False) for arc in arcs), self.depth[-1:]])
        return self.at(np.r_[top, depth[(depth > top) & (depth < base)], base])[0]

    def unsurveyed_top(self, rows: Ints) -> list[str]:
        """Warn if a long, slanting stretch above the first station is only a guess."""
        first, aside = self.depth[0], self.depth[0] * np.hypot(*self.direction[0, :2])
        steps = np.diff(self.depth)
        if not (len(steps) and first > 3 * np.median(steps) and aside > 0.01 * self.depth[-1]):
            return []
        return [
            f"The survey of {hole_title(self.name)} starts only at {first:.10g} "
            f"({rows_named(rows)}). Above that, the hole is taken as straight, which puts it "
            f"{aside:.3g} to the side of its collar; if it began otherwise, add a station at 0."
        ]

    def beyond_its_end(self, depth: Floats, rows: Ints) -> list[str]:
        """Warn of depths below the last station, unless that is at the collar."""
        last = self.depth[-1]
        beyond = depth > last * (1 + 1e-9)
        if not beyond.any() or last == 0:
            return []
        advice = " Check that both tables have the same unit of depth." * bool(
            depth.max() > 2 * last
        )
        return [
            f"In {hole_title(self.name)}, the log goes beyond the end of the survey ({last:.10g}) "
            f"in {rows_named(rows[beyond])}, down to {depth.max():.10g}: the hole is taken to run "
            f"straight on.{advice}"
        ]

    def _stations(self, depth: Floats) -> tuple[Ints, Ints]:
        below = np.searchsorted(self.depth, depth, side="right")
        return np.maximum(below - 1, 0), np.minimum(below, len(self.depth) - 1)


def _usable_stations(
    survey: str, depth: Floats, azimuth: Floats, inclination: Floats, rows: Ints
) -> tuple[Ints, list[str]]:
    for reason, bad in (
        ("a negative depth", depth < 0),
        ("an inclination outside 0 to 180 degrees", (inclination < 0) | (inclination > 180)),
    ):
        if bad.any():
            raise FracPatternError(f"{survey} has {reason} in {rows_named(rows[bad])}.")
    whole, warnings = np.isfinite(depth + azimuth + inclination), []
    if not whole.any():
        where = f" ({rows_named(rows)})" * bool(len(rows))
        raise FracPatternError(f"{survey} has no station with a depth and both angles{where}.")
    if not whole.all():
        warnings.append(
            f"{survey} lacks a depth or an angle in {rows_named(rows[~whole])}, so the path does "
            "without."
        )
    order = np.flatnonzero(whole)
    if len(falls := np.flatnonzero(np.diff(depth[order]) < 0)):
        before, after = order[falls[0]], order[falls[0] + 1]
        warnings.append(
            f"{survey} is out of order in {rows_named(rows[order[falls + 1]])}: depth "
            f"{depth[after]:.10g} follows {depth[before]:.10g} (row {rows[before]}). The stations "
            "are sorted by depth, so check that none is mistyped."
        )
    return order[np.argsort(depth[order], kind="stable")], warnings


def _angle(a: Floats, b: Floats) -> Floats:
    return 2 * np.arctan2(np.linalg.norm(a - b, axis=1), np.linalg.norm(a + b, axis=1))


def _step(start: Floats, end: Floats, length: Floats) -> Floats:
    half = _angle(start, end) / 2
    return (start + end) * (length / 2 * np.sinc(half / np.pi) / np.cos(half))[:, None]


def disagreement(path: HolePath, depth: Floats, east: Floats, north: Floats, down: Floats) -> str:
    """Compare a path with the positions that its survey lists; nothing if they agree.

    They may have any origin, and be NaN.
    """
    ours = path.at(np.nan_to_num(depth))[0]
    slack, found, advice = 0.01 * float(np.ptp(path.depth)), [], ""
    if (known := np.isfinite(depth + down)).sum() > 1:
        miss = min(np.ptp(sign * down[known] + ours[known, 2]) for sign in (1, -1))
        found += [f"its vertical depths, by up to {miss:.3g}"] * bool(miss > slack)
    if (known := np.isfinite(depth + east + north)).sum() > 1:
        mine, theirs = ours[known, 1] + 1j * ours[known, 0], north[known] + 1j * east[known]
        mine, theirs = mine - mine[0], theirs - theirs[0]
        miss, turn = np.abs(theirs - mine).max(), np.angle(np.vdot(mine, theirs))
        found += [f"its eastings and northings, by up to {miss:.3g}"] * bool(miss > slack)
        if miss > slack and np.abs(theirs - mine * np.exp(1j * turn)).max() < slack / 4:
            advice = (
                f" They agree if every azimuth is {abs(np.degrees(turn)):.1f}° "
                f"{'lower' if turn < 0 else 'higher'}, as if the two had different norths. If "
                f"the eastings and northings are right, add {np.degrees(turn):+.1f} to the "
                "correction of the survey's azimuths, which leaves logged planes as they are."
            )
    lead = f"The path of {hole_title(path.name)} follows the survey's angles, which disagree with "
    return f"{lead}{', and with '.join(found)}.{advice}" if found else ""
