"""Measure how often the portrait reads maps of known truth right."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from shapely.ops import unary_union

from fracpattern import core
from fracpattern.core.geometry.clip import clip
from fracpattern.core.geometry.vectors import azimuth_difference

from ..markdown import print_head, print_row
from ..parts import chosen
from .known_maps import HARDER, NINE_KINDS, Kind, Placed, SetTruth, placed


def misreadings(known: Placed, found: core.Portrait) -> list[str]:
    """Name everything that is missed, claimed falsely, or of the wrong size."""
    truth, whole = known.truth, found["all"]
    checks = {
        "sets": len(found.sets) == len(truth.sets) + 1,
        "fabric": found.fabric.kind == truth.fabric,
        "a claim of one age": truth.abuts or not found.coeval,
        "advice to join": not any("join" in text for text in found.warnings),
        "empty patch": _is_alike(_zones(found, "empty", "all"), truth.empty, known),
        "domain": _is_alike(_zones(found, "domain", "all")[:1], truth.domain, known),
    }
    if truth.trend:
        turn = (whole.trend_az - known.turn - truth.trend[1] + 180) % 360 - 180
        checks["trend"] = abs(turn) <= 30 and abs(np.log(whole.trend / truth.trend[0])) <= np.log(2)
    else:
        checks["trend"] = not any(np.isfinite(one.trend) for one in found)
    wrong = [name for name, holds in checks.items() if not holds]
    for expected in truth.sets if checks["sets"] else ():
        off = [abs(azimuth_difference(one.strike, expected.strike + known.turn)) for one in found]
        wrong += _set_misreadings(known, found, found.sets[np.nanargmin(off)], expected)
    return sorted(set(wrong))


def _set_misreadings(
    known: Placed, found: core.Portrait, one: core.SetPortrait, truth: SetTruth
) -> Iterator[str]:
    def is_near(value: float, true: float | None, share: float) -> bool:
        return np.isnan(value) if true is None else abs(value / known.scale / true - 1) <= share

    ground = known.truth.window
    ground = ground.difference(known.truth.empty) if known.truth.empty else ground
    ground = ground.intersection(truth.domain or ground)
    if known.truth.domain:  # the set is read in whichever domain holds more of it
        sides = ground.intersection(known.truth.domain), ground.difference(known.truth.domain)
        ground = max(sides, key=lambda side: known.move(side).intersection(one.ground.polygon).area)
    window, lines = core.Window(known.move(ground)), found.network.traces.in_set(one.set).lines
    spacing = truth.spacing or window.area / clip(lines, window)[0].length.sum() / known.scale
    step = azimuth_difference(one.lining_up.azimuth, (truth.step_azimuth or 0) + known.turn)
    checks = {
        "across": one.across in truth.across,
        "along": (one.along or "none") in truth.along,
        "direction of the steps": truth.step_azimuth is None or not abs(step) > 7,
        "spacing": is_near(one.spacing, spacing, 0.1),
        "width": truth.width is None or is_near(one.width, truth.width, 0.4),
        "period": is_near(one.period, truth.period, 0.15),
        "shadow": np.isfinite(one.shadow) == ("regular" in truth.across)
        or bool(truth.step_azimuth),
        "age": one.age_rank == truth.age_rank,
        "domain": _is_alike(_zones(found, "domain", one.set), truth.domain, known),
    }
    yield from (name for name, holds in checks.items() if not holds)


def _zones(found: core.Portrait, kind: str, name: str) -> list[Any]:
    return [zone.polygon for zone in found.zones if (zone.kind, zone.set) == (kind, name)]


def _is_alike(polygons: list[Any], true: Any, known: Placed) -> bool:
    if true is None or not polygons:
        return true is None and not polygons
    found, true = unary_union(polygons), known.move(true)
    return bool(found.intersection(true).area >= 0.7 * found.union(true).area)


def read(kind: Kind, seed: int) -> list[str]:
    known = placed(kind, seed)
    return misreadings(known, core.portrait(known.network, seed=seed))


def main(*only: str) -> None:
    kinds = {**NINE_KINDS, **HARDER}
    print_head("Map", "Read right", "What was wrong")
    for name in chosen(kinds, only):
        wrong = [read(kinds[name], seed) for seed in range(100 if name in NINE_KINDS else 50)]
        counts = Counter(cause for some in wrong for cause in some).most_common()
        causes = ", ".join(f"{cause} {times}" for cause, times in counts)
        print_row(name, f"{sum(not some for some in wrong)} of {len(wrong)}", causes)
