"""The portrait of one set, on the ground where it is read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..base.progress import Progress, stage
from ..base.randomness import generator
from ..geometry.lines import Lines
from ..geometry.surface import Smoother
from ..geometry.vectors import direction_of
from ..geometry.window import Window
from ..inference.p_values import FEWEST_SIMULATIONS
from .across import AcrossCurve, Departure, PairCounts
from .along import Along, read_along
from .corridors import Corridors, find_corridors, persistence
from .evidence import Evidence
from .line_pairs import LinePairs
from .spacing import Estimate, set_spacing
from .sweep import Sweep
from .unevenness import Unevenness

RANDOM, REGULAR, CLUSTERED, CORRIDORS = "random", "regular", "clustered", "corridors"
UNDECIDED = "undecided"
_FEWEST_TRACES = 8
#: Neighbours that stop at the same traces run side by side for longer. Where every tip abuts, that
#: alone gives this many more pairs, as measured on networks grown from random seeds.
_SHARED_HOSTS = 0.12
#: Lags end at so many spacings. A simulation visits about so many pairs, however large the map.
_MOST_SPACINGS, _PAIRS = 80, 150_000
#: Scanlines cross a trace about so often, within limits on their number.
_CROSSINGS_PER_TRACE, _SCANLINES = 6, (32, 2000)


@dataclass(frozen=True, eq=False)
class SetPortrait:
    """What is true of one set, or of `all` the traces. NaN marks what the data cannot tell."""

    set: str
    count: int
    #: Of the length of all the traces.
    share: float
    #: The median visible length, and that of the traces which hold half of the length.
    length: float
    long_length: float
    p21: float
    #: The share of its tips in the window that end on another trace.
    abutting: float
    #: Where the set is read: the window less its empty patches, or the set's own part of it.
    ground: Window
    strike: float = np.nan
    unevenness: Unevenness = field(default_factory=Unevenness)
    age_rank: int | None = None
    spacing_estimate: Estimate = field(default_factory=Estimate)
    cv_estimate: Estimate = field(default_factory=Estimate)
    #: `random`, `regular`, `clustered`, `corridors` or `undecided`; None if there is no strike.
    across: str | None = None
    curve: AcrossCurve | None = None
    deficit: Departure = field(default_factory=Departure)
    excess: Departure = field(default_factory=Departure)
    corridors: Corridors = field(default_factory=Corridors)
    lining_up: Along = field(default_factory=Along)

    @property
    def spacing(self) -> float:
        return self.spacing_estimate.value

    @property
    def cv(self) -> float:
        return self.cv_estimate.value

    @property
    def across_evidence(self) -> Evidence:
        """That of the verdict. If nothing is claimed, that of the nearest miss."""
        if self.across == CORRIDORS:
            return self.corridors.evidence
        if self.across == CLUSTERED:
            return self.excess.evidence
        return max(self.deficit.evidence, self.excess.evidence, key=lambda one: one.margin)

    @property
    def shadow(self) -> float:
        return self.deficit.extent

    @property
    def width(self) -> float:
        return self.excess.extent

    @property
    def period(self) -> float:
        return self.corridors.apart if self.corridors.regularity else np.nan

    @property
    def along(self) -> str | None:
        return self.lining_up.kind

    @property
    def trend(self) -> float:
        return self.unevenness.trend.ratio.value

    @property
    def trend_az(self) -> float:
        return self.unevenness.trend.azimuth


def with_arrangement(
    one: SetPortrait,
    lines: Lines,
    azimuth: float,
    scale: float,
    simulations: int,
    stream: tuple[int, int],
    progress: Progress,
) -> SetPortrait:
    """Add how a set is arranged across and along `azimuth`, net of a trend at this scale."""
    ground, one = one.ground, replace(one, across=UNDECIDED)
    run = np.abs((lines.last - lines.first) @ direction_of(np.array([azimuth]))[0])
    if not one.p21 > 0 or not run.any():
        return one

    sweep, fewest = dense_sweep(ground, azimuth, float(run.mean()))
    every, smoother = sweep.crossings(lines), Smoother(ground, scale)
    if not len(every):
        return one
    spacing = float(sweep.length.sum() / len(every))
    reach = min(0.4 * sweep.typical_length, 2 * scale, _MOST_SPACINGS * spacing)
    dense = LinePairs(sweep, smoother, spacing, reach)
    intensity = dense.surface(every).at(sweep.xy(every.line, every.position))
    estimates = set_spacing(sweep, every, intensity)
    one = replace(one, spacing_estimate=estimates[0], cv_estimate=estimates[1])
    if len(np.unique(every.trace)) < _FEWEST_TRACES:
        return one

    pairs, crossings = dense, every
    if (surplus := len(every) * max(reach / spacing, 8) / _PAIRS) > 1:
        fewer = Sweep(ground, azimuth, int(max(sweep.count / surplus, fewest)))
        pairs, crossings = LinePairs(fewer, smoother, spacing, reach), fewer.crossings(lines)
    counts = PairCounts(pairs, crossings, simulations, stream, stage(progress, 0, 0.5))
    if simulations < FEWEST_SIMULATIONS:
        return replace(one, curve=counts.curve(spacing / 10))

    top, usual = min(scale, reach) / 2, 1 + _SHARED_HOSTS * np.nan_to_num(one.abutting) ** 2
    deficit, excess = counts.shadow(spacing, top, usual), counts.excess(spacing, top, usual)
    is_decisive, corridors = counts.is_decisive(spacing), Corridors()
    if not is_decisive:  # among few traces, chance has long tails
        deficit, excess = deficit.if_firm(), excess.if_firm()
    if excess:
        length = weighted_median(run)
        share = stage(progress, 0.5, 0.6)
        if evidence := persistence(dense, every, excess, length, stream, share):
            rng = generator(*stream)
            corridors = find_corridors(dense, every, excess, length, evidence, rng)
    verdicts = {
        CORRIDORS: bool(corridors.polygons),
        CLUSTERED: bool(excess),
        REGULAR: bool(deficit),
        RANDOM: is_decisive,
        UNDECIDED: True,
    }
    across = next(name for name, holds in verdicts.items() if holds)
    centres = (lines.first + lines.last) / 2
    return replace(
        one,
        across=across,
        curve=counts.curve(float(np.fmin(spacing / 10, deficit.extent / 4))),
        deficit=deficit,
        excess=excess,
        corridors=corridors if across == CORRIDORS else Corridors(),
        lining_up=read_along(
            centres, ground, azimuth, simulations, stream[0], stage(progress, 0.6, 1)
        ),
    )


def dense_sweep(ground: Window, azimuth: float, run: float) -> tuple[Sweep, float]:
    """Return the scanlines for traces that `run` so far along the strike, and the fewest to use."""
    probe = Sweep(ground, azimuth, _SCANLINES[1])
    # Scanlines that pass between the parts of a window do not count.
    fewest, most = np.array(_SCANLINES) / max(np.mean(probe.length > 0), 0.02)
    count = _CROSSINGS_PER_TRACE * probe.run / run
    return Sweep(ground, azimuth, int(np.clip(count, fewest, most))), fewest


def weighted_median(lengths: np.ndarray) -> float:
    """Return the length above which traces hold half of the total."""
    ordered = np.sort(lengths)
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])
