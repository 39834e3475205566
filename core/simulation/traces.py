"""Straight traces at random positions: the Boolean model, the benchmark of complete randomness."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import FracPatternError
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of
from ..geometry.window import Window
from ..progress import Progress, silent
from ..randomness import generator

MOST_TRACES = 5_000_000


@dataclass(frozen=True, eq=False)
class SimulatedTraces:
    """The visible pieces of simulated traces."""

    lines: Lines
    window: Window
    azimuth: Floats
    #: The name of each piece's set, such as `N130`.
    set: np.ndarray
    #: Whether the window cut each piece.
    censored: np.ndarray


def simulate_traces(
    window: Window,
    *,
    p20: float | None = None,
    azimuths: Sequence[float] = (0, 90, 130),
    length: float | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> SimulatedTraces:
    """Simulate traces of one length, with the azimuths in equal shares, and clip them.

    Centres are drawn beyond the window too, so the pattern does not thin out near the boundary.
    The defaults are the benchmark of Bonneau and Stoyan (2022), scaled to the window: in a square
    of side 100, `p20` is 0.2 and `length` is 5.
    """
    p20 = 2000 / window.area if p20 is None else p20
    if not 0 < p20 < np.inf:
        raise FracPatternError("P20, the number of traces per unit area, must be above zero.")
    length = float(np.sqrt(5 / p20)) if length is None else length
    if not 0 < length < np.inf:
        raise FracPatternError("The trace length must be above zero.")
    if not len(azimuths) or not np.isfinite(azimuths).all():
        raise FracPatternError("Give at least one azimuth for the traces, as a number.")

    # A buffer's round corners are chords, so it is made a little wider than it need be.
    source = Window(window.polygon.buffer(0.51 * length))
    if p20 * source.area > MOST_TRACES:
        raise FracPatternError(
            f"This would make about {p20 * source.area:,.0f} traces, and the limit is "
            f"{MOST_TRACES:,}, so lower P20 or use a smaller window."
        )
    rng = generator(seed)
    centres = source.sample(int(rng.poisson(p20 * source.area)), rng)
    choices = np.mod(azimuths, 180.0)
    member = rng.integers(len(choices), size=len(centres))
    half = direction_of(choices)[member] * length / 2
    lines, trace, is_cut = clip(Lines.from_ends(centres - half, centres + half), window, progress)
    if not len(lines):
        raise FracPatternError("No simulated trace fell in the window, so raise P20.")
    names = np.array([f"N{azimuth:g}" for azimuth in choices])
    member = member[trace]
    return SimulatedTraces(lines, window, choices[member], names[member], is_cut.any(axis=1))
