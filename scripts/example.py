"""Grow the example outcrop in resources/example, joint by joint, in the order of their ages.

The oldest joints are long and keep their distance. Cross joints then run from one to the next.
Last, two corridors cut obliquely through both. Sand covers a patch of the platform.
The corridors' axes are the lineaments, and six circles are the stations, which the tutorial uses.
"""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box, mapping

from fracpattern.core.base.arrays import Floats

from .package import ROOT

FOLDER = ROOT / "resources" / "example"
#: In metres, in UTM zone 31 north.
ORIGIN = np.array([500_000.0, 1000.0])
_GROUND = box(-25, -19, 25, 19)
_STEP = 0.4
_ALONG, _ACROSS = np.array([[np.sin(a), np.cos(a)] for a in np.radians([155, 65])])
_CORRIDORS = {"west": -11, "east": 8}
_STATIONS = [(-15, 6), (-4, 7), (5.5, 7), (15, 3), (-14.5, -6.5), (12, -7)]


class _Rock:
    def __init__(self) -> None:
        self.rng = np.random.default_rng(1)
        self.joints: list[tuple[str, LineString]] = []
        self._bounds = np.empty((0, 4))

    def near(self, shape: Any, reach: float, sets: tuple[str, ...]) -> MultiLineString:
        low, high = np.array(shape.bounds[:2]) - reach, np.array(shape.bounds[2:]) + reach
        is_near = ((self._bounds[:, :2] <= high) & (self._bounds[:, 2:] >= low)).all(axis=1)
        found = (self.joints[k] for k in np.flatnonzero(is_near))
        return MultiLineString([line for name, line in found if name in sets])

    def is_shadowed(self, xy: Floats, name: str, shadow: float) -> bool:
        near = self.near(Point(xy), shadow, (name,))
        return not near.is_empty and near.distance(Point(xy)) < shadow

    def grow(
        self, name: str, start: Floats, strike: float, length: float, shadow: float, stop: float
    ) -> None:
        """Add a joint, whose tips stop at an older one with the chance `stop`."""
        if self.is_shadowed(start, name, shadow):
            return
        strike += self.rng.normal(0, 2)
        back, ahead = (
            self._tip(name, start, strike + t, length / 2, shadow, stop) for t in (180, 0)
        )
        if len(vertices := [*back[:0:-1], *ahead]) > 1 and LineString(vertices).length > 0.3:
            self.joints.append((name, LineString(vertices)))
            self._bounds = np.vstack([self._bounds, self.joints[-1][1].bounds])

    def _tip(
        self, name: str, start: Floats, heading: float, reach: float, shadow: float, stop: float
    ) -> list[Floats]:
        older = tuple({one for one, _ in self.joints} - {name})
        path, wander = [start], 0.0
        for _ in range(max(round(reach / _STEP), 1)):
            x, y = path[-1]
            wander = 0.8 * wander + self.rng.normal(0, 1.8)
            # The stress turned gently across the platform, so neighbours bend together.
            turn = np.radians(heading + wander + 4 * np.sin(x / 9 + y / 6))
            end = path[-1] + _STEP * np.array([np.sin(turn), np.cos(turn)])
            step = LineString([path[-1], end])
            if self.is_shadowed(end, name, 0.5 * shadow) or not _GROUND.contains(step):
                break
            met = step.intersection(self.near(step, 0, older))
            if not met.is_empty and self.rng.random() < stop:
                first = min(getattr(met, "geoms", [met]), key=step.project)
                return [*path, np.array(first.coords[0])]
            path.append(end)
        # A free tip just beside another joint would pass for a digitising error.
        while len(path) > 1 and any(self.is_shadowed(path[-1], one, 0.06) for one in older):
            path.pop()
        return path


def _joints() -> list[tuple[str, LineString]]:
    rock = _Rock()
    rng, low, high = rock.rng, _GROUND.bounds[:2], _GROUND.bounds[2:]
    for start in rng.uniform(low, high, (1500, 2)):
        rock.grow("master", start, 20, rng.lognormal(np.log(13), 0.4), shadow=0.9, stop=0)
    for start in rng.uniform(low, high, (1400, 2)):
        if not rock.is_shadowed(start, "master", 0.1):
            rock.grow("cross", start, 110, rng.lognormal(np.log(5), 0.3), shadow=0.4, stop=0.85)
    for offset in _CORRIDORS.values():
        for _ in range(110):
            start = rng.uniform(-23, 23) * _ALONG + rng.normal(offset, 0.5) * _ACROSS
            is_clear = not any(rock.is_shadowed(start, one, 0.06) for one in ("master", "cross"))
            if _GROUND.contains(Point(start)) and is_clear:
                rock.grow("corridor", start, 155, rng.lognormal(np.log(4), 0.3), 0.12, stop=0.2)
    return rock.joints


def _window() -> Polygon:
    turn = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    ragged = 1 + 0.05 * np.sin(3 * turn + 1) + 0.03 * np.sin(7 * turn) + 0.012 * np.sin(17 * turn)
    squarish = (np.abs(circle) ** 3.5).sum(axis=1) ** (-1 / 3.5)
    sand = (1 + 0.18 * np.sin(2 * turn + 1) + 0.12 * np.sin(3 * turn))[:, None] * circle
    shore = (ragged * squarish)[:, None] * circle * (21, 14.5)
    return Polygon(shore, [(sand * (3.4, 2.4) + (1, -6.5))[::-2]])


def _write(name: str, features: list[tuple[dict[str, Any], Any]]) -> None:
    rows = []
    for properties, shape in features:
        geometry = dict(mapping(shape))
        is_area = shape.geom_type == "Polygon"
        lines = geometry["coordinates"] if is_area else [geometry["coordinates"]]
        moved = [np.round(np.array(line) + ORIGIN, 4).tolist() for line in lines]
        geometry["coordinates"] = moved if is_area else moved[0]
        feature = {"type": "Feature", "properties": properties, "geometry": geometry}
        rows.append(json.dumps(feature, separators=(",", ":")))
    crs = json.dumps({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}})
    body = ",\n".join(rows)
    text = f'{{"type": "FeatureCollection", "crs": {crs}, "features": [\n{body}\n]}}\n'
    (FOLDER / f"{name}.geojson").write_text(text, encoding="utf-8")


def main() -> None:
    window, traces = _window(), []
    for name, joint in _joints():
        seen = joint.intersection(window)
        parts = getattr(seen, "geoms", [seen])
        traces += [({"joint_set": name}, part) for part in parts if part.length > 0.05]
    _write("traces", traces)
    _write("window", [({"name": "platform"}, window)])
    ends = np.outer([-22, 22], _ALONG)
    axes = [({"name": name}, LineString(ends + at * _ACROSS)) for name, at in _CORRIDORS.items()]
    _write("lineaments", [(row, axis.intersection(window.envelope)) for row, axis in axes])
    circles = [Point(centre).buffer(4, 8) for centre in _STATIONS]
    _write("stations", [({"name": name}, one) for name, one in zip("ABCDEF", circles)])


if __name__ == "__main__":
    main()
