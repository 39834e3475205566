"""Sample areas side by side, with the same sets in all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrangement.portrait import Portrait
from ..arrangement.reading import portrait
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage, stages
from ..base.randomness import check_simulations
from ..base.text import listed_briefly
from ..flow.apertures import USUAL_APERTURE
from ..flow.permeability import permeability
from ..flow.tensors import principal
from ..geometry.window import Window
from ..intensity.cell_maps import CellMap, polygon_map
from ..intensity.roses import Roses, rose_map
from ..network.network import Network
from .blocks import Blocks
from .differences import Differences, area_differences

MOST_AREAS = 500
_FEW_TRACES, _WIDEST_LIKELY = 30, 0.01


@dataclass(frozen=True, eq=False)
class AreaComparison:
    """Everything has a row for each area, but for `differences`, which covers those `mapped`."""

    names: tuple[str, ...]
    cells: CellMap
    roses: Roses
    #: The areas that overlap the window.
    mapped: Ints
    differences: Differences
    #: The number of traces, as the area's outline cuts them.
    count: Ints
    #: None for an area with no traces, or for all if no portraits were asked for.
    portraits: tuple[Portrait | None, ...]
    #: As columns: the greatest and the least permeability over the transmissivity of a fracture,
    #: per unit of length, and the azimuth of the greatest.
    flow: Floats
    #: Whether joined fractures lead across the area. If not, flow only cuts its corners.
    spans: Bools
    #: What turns those into m²; NaN without an aperture.
    transmissivity: float
    warnings: tuple[str, ...]

    def for_all(self, values: np.ndarray, blank: float = np.nan) -> np.ndarray:
        """Spread the values of the mapped areas over all the areas."""
        spread = np.full(len(self.names), blank)
        spread[self.mapped] = values
        return spread

    @property
    def group(self) -> Ints:
        """From 1; 0 for an area outside the window."""
        return self.for_all(self.differences.group, 0)


def distinct_names(names: Sequence[Any]) -> list[str]:
    """Tell areas with the same name, or with none, apart by their numbers."""
    texts = ["" if name is None else str(name).strip() for name in names]
    uses = Counter(texts)
    return [
        text if text and uses[text] == 1 else f"{text or 'unnamed'} ({number})"
        for number, text in enumerate(texts, start=1)
    ]


def compare_areas(
    network: Network,
    polygons: Sequence[Any],
    names: Sequence[str] | None = None,
    *,
    aperture: float | None = None,
    unit: float = 1.0,
    portraits: bool = True,
    simulations: int | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> AreaComparison:
    """Describe each shapely polygon, say which differ by more than chance, and group the rest.

    Parameters
    ----------
    aperture
        The hydraulic aperture of every fracture, in metres, for permeabilities in m².
    unit
        The length of the map's unit in metres.
    simulations
        For each portrait. By default 99, or 39 for more than 30 areas.
    """
    if len(polygons) > MOST_AREAS:
        raise FracPatternError(
            f"There are {len(polygons):,} areas, and at most {MOST_AREAS} can be compared."
        )
    if names is not None and len(names) != len(polygons):
        raise FracPatternError("There must be one name for each area.")
    if aperture is not None and not 0 < aperture < np.inf:
        raise FracPatternError("The aperture must be above zero, or blank.")
    if simulations is None:
        simulations = 99 if len(polygons) <= 30 else 39
    check_simulations(simulations)
    names = distinct_names(range(1, len(polygons) + 1) if names is None else names)
    cells = polygon_map(network, polygons, progress=stage(progress, 0, 0.01))
    roses = rose_map(cells, progress=stage(progress, 0.01, 0.02))
    # A polygon that only touches the window can overlap it by rounding.
    mapped = np.flatnonzero(cells.figures["coverage"] > 1e-6)
    if not len(mapped):
        raise FracPatternError("The areas only touch the window, so check that they lie in it.")
    windows = {k: network.window.intersection(Window(polygons[k])) for k in mapped.tolist()}
    blocks = [Blocks(window) for window in windows.values()]
    differences = area_differences(network, blocks, stage(progress, 0.02, 0.04))

    count, flow = np.zeros(len(names), dtype=np.intp), np.full((len(names), 3), np.nan)
    found: list[Portrait | None] = [None] * len(names)
    flow[mapped, :2], spans, loose = 0, np.zeros(len(names), dtype=bool), []
    length = cells.figures["total_len"][mapped]
    # A portrait costs much even for few traces.
    shares = stages(stage(progress, 0.04, 1), (length + length.mean()).tolist())
    for (k, window), share in zip(windows.items(), shares):
        if cells.figures["total_len"][k] > 2 * network.tolerance + window.noise:
            part = network.within(window, stage(share, 0, 0.05))
            count[k] = len(part.traces)
            solved = permeability(part, USUAL_APERTURE, progress=stage(share, 0.05, 0.1))
            flow[k] = principal(solved.values / (USUAL_APERTURE**3 / 12))
            spans[k] = solved.spans
            # With these settings, it can only warn of an outline that stands clear of the traces.
            loose += [names[k]] * bool(solved.warnings)
            if portraits:
                reading = stage(share, 0.1, 1)
                found[k] = portrait(part, simulations=simulations, seed=seed, progress=reading)
    transmissivity = aperture**3 / 12 / unit if aperture else np.nan
    warnings = _warnings(names, windows, count, loose, aperture or 0)
    return AreaComparison(
        tuple(names),
        cells,
        roses,
        mapped,
        differences,
        count,
        tuple(found),
        flow,
        spans,
        transmissivity,
        warnings,
    )


def _warnings(
    names: Sequence[str], windows: dict[int, Window], count: Ints, loose: list[str], aperture: float
) -> tuple[str, ...]:
    outside = [name for k, name in enumerate(names) if k not in windows]
    few = [names[k] for k in windows if count[k] < _FEW_TRACES]
    union = Window([window.polygon for window in windows.values()])
    notes = {
        f"Outside the mapped area, and not compared: {listed_briefly(outside)}.": outside,
        f"With fewer than {_FEW_TRACES} traces, only large differences can be seen, and a portrait "
        f"says little: {listed_briefly(few)}.": few,
        "Few traces reach the outline, so the permeability is too low if it was drawn round their "
        f"tips: {listed_briefly(loose)}.": loose,
        f"The aperture is read as {aperture:g} m. If that is millimetres, divide it by 1000.": (
            aperture > _WIDEST_LIKELY
        ),
        "Some areas overlap. They share traces, so differences between them are understated.": (
            sum(window.area for window in windows.values()) > 1.02 * union.area
        ),
    }
    return tuple(note for note, applies in notes.items() if applies)
