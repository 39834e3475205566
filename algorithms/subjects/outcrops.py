"""Trace maps on planes in space: their parameters, and their reader."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress, stage
from ...core.network.sets import label_text
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from .table import attribute_numbers
from .trace_layers import with_parts_joined
from .trace_map import TraceMap, network_parameters
from .windows import read_window

#: What 'Section of a 3D network' says of its plane.
_PLANE_FIELDS = ("cut_dip", "cut_dir")
_SECOND = "SECOND_"


def outcrop_parameters() -> list[define.Parameter]:
    def plane(prefix: str, which: str) -> list[define.Parameter]:
        return [
            define.number(
                f"{prefix}SECTION_DIP",
                f"Dip of the {which} (°)",
                "By default it is level, or as a simulated section says. A dipping one is drawn "
                "as seen face on: y runs up the dip, and x to the right.",
                high=90,
            ),
            define.number(
                f"{prefix}SECTION_DIP_DIRECTION",
                f"Dip direction of the {which} (°)",
                "For a cliff, the way that it faces.",
                high=360,
            ),
        ]

    return [
        define.layer(
            "INPUT", "Fracture traces", "A trace map gives the sizes.", define.LINES, optional=True
        ),
        *network_parameters()[1:],
        *plane("", "map"),
        *define.advanced(
            define.switch(
                "FROM_ABOVE",
                "The dipping map is seen from above",
                "As on an orthophoto of a bench, with north up. It is then stretched to true size.",
            ),
            define.distance(
                "SHORTEST",
                "Shortest trace that was surely mapped",
                "Shorter ones do not count for the sizes, and P32 allows for the missing.",
            ),
            define.layer(
                f"{_SECOND}INPUT",
                "Traces of a second map",
                "On another plane, it gives dips without a hole. Name its sets as on the first.",
                define.LINES,
                optional=True,
            ),
            define.layer(
                f"{_SECOND}WINDOW",
                "Mapped area of the second map",
                "By default, its convex hull.",
                define.POLYGONS,
                optional=True,
            ),
            define.field(
                f"{_SECOND}SET_FIELD",
                "Set field of the second map",
                "By default 'set', if it has the same names as the other data.",
                parent=f"{_SECOND}INPUT",
            ),
            *plane(_SECOND, "second map"),
        ),
    ]


class Maps:
    """They are read before the holes, whose depths take their unit, and get their sets after."""

    def __init__(self, run: Run, progress: Progress) -> None:
        self._run, self.unit = run, ""
        self._maps: list[tuple[core.Outcrop, Frame, Attributes]] = []
        if run.raw("INPUT") is not None:
            found = TraceMap.read(run, stage(progress, 0, 0.7))
            is_typed = run.text("SETS").lower() not in ("", "auto", "none")
            is_given = bool(is_typed or run.text("SET_FIELD") or found.attributes.origin)
            self._add("", found.network, found.frame, found.attributes, is_given)
        elif run.layers("LAYERS"):
            raise FracPatternError(f"Give the first layer of traces as '{run.label('INPUT')}'.")
        if layer := run.layer(f"{_SECOND}INPUT"):
            lines, attributes = layer.lines(stage(progress, 0.7, 1))
            frame, field = run.frame(layer.crs, lines.xy), run.text(f"{_SECOND}SET_FIELD")
            if self._maps:
                self._maps[0][1].require_same_unit(frame)
            lines = core.Lines(frame.to_plane(lines.xy), lines.offsets)
            lines, attributes = with_parts_joined(run, lines, attributes)
            network = core.Network.from_lines(
                lines,
                read_window(run, frame, f"{_SECOND}WINDOW"),
                tolerance=run.number("TOLERANCE"),
                sets=attributes.column(field) if field else "auto",
                progress=stage(progress, 1, 1),
            )
            run.warn(*(f"The second map: {one}" for one in network.warnings))
            self._add(_SECOND, network, frame, attributes, bool(field))

    def _add(
        self, prefix: str, network: core.Network, frame: Frame, attributes: Attributes, given: bool
    ) -> None:
        run, name = self._run, "the second map" if prefix else "the map"
        dip, direction = (run.number(f"{prefix}SECTION_DIP{end}") for end in ("", "_DIRECTION"))
        is_section = dip is None and all(map(attributes.has, _PLANE_FIELDS))
        if is_section:
            first = attributes[np.arange(1)]
            dip, direction = (attribute_numbers(run, first, one)[0] for one in _PLANE_FIELDS)
        if dip and direction is None:
            raise FracPatternError(f"Give the dip direction of {name} too, since it is not level.")
        outcrop = core.Outcrop(network, dip or 0, direction or 0, run.real("SHORTEST"), given, name)
        if dip and not prefix and run.switch("FROM_ABOVE"):
            outcrop = outcrop.seen_from_above()
        elif dip and frame.crs.isValid():
            run.warn(
                f"The traces of {name} have a CRS, but are taken as drawn face on, with y up the "
                f"dip; if north is up, tick '{run.label('FROM_ABOVE')}'."
            )
        run.say(f"The plane of {name} is {f'{direction:03.0f}/{dip:.0f}' if dip else 'level'}.")
        self.unit = self.unit or frame.unit
        self._maps.append((outcrop, frame, attributes[network.source]))

    def outcrops(self, known: Collection[str] | None) -> list[core.Outcrop]:
        """A map's own field 'set' is used if it names sets that the other data know.

        `known` are the sets of the holes, or None if no such field is to be used.
        """
        if known is None:
            return [one for one, _, _ in self._maps]
        labels = [
            [label_text(cell) for cell in attributes.column("set")] if attributes.has("set") else []
            for _, _, attributes in self._maps
        ]
        named = [
            set(one.network.sets.names) if one.has_given_sets else set(own) - {""}
            for (one, _, _), own in zip(self._maps, labels)
        ]
        found = []
        for k, ((one, _, _), own) in enumerate(zip(self._maps, labels)):
            others = set(known).union(*named[:k], *named[k + 1 :])
            is_whole = len(own) == len(one.network.traces)
            if not one.has_given_sets and is_whole and named[k] & others:
                self._run.say(f"The sets of {one.name} are those of its field 'set'.")
                network = replace(one.network, sets=core.Sets.from_labels(own))
                one = replace(one, network=network, has_given_sets=True)
            found.append(one)
        return found
