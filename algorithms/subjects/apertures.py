"""The apertures of a trace map: their parameters, and their reader."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

import numpy as np

from ... import core
from ...core.base.arrays import Ints
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_numbers
from ...core.base.text import listed, listed_briefly, quoted
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from .table import attribute_numbers
from .trace_pieces import WholeTraces

_UNITS = {"Metres": 1.0, "Millimetres": 1e-3, "Micrometres": 1e-6}
#: A comma parts two entries only if a name follows it, so that it can also be a decimal mark.
_ENTRY = re.compile(r"([^:=]+)[:=]\s*([-+.\deE]+(?:,\d+(?:[eE][-+]?\d+)?)?)\s*(?:[,;]|$)")


def aperture_parameter(name: str, label: str, help: str, default: float) -> define.Parameter:
    return define.with_decimals(define.number(name, label, help, default), 9)


def aperture_parameters() -> list[define.Parameter]:
    return [
        aperture_parameter(
            "APERTURE",
            "Hydraulic aperture (m)",
            "In metres, whatever the layer's unit: 0.0001 is a tenth of a millimetre. Flow goes "
            "with its cube.",
            1e-4,
        ),
        define.field(
            "APERTURE_FIELD",
            "Aperture field",
            "Each trace's own aperture; it overrides the other ways to give one. The field "
            "'aperture' from 'Slip and dilation tendency' varies along each trace.",
        ),
        *define.advanced(
            define.choice(
                "APERTURE_UNIT", "Unit of the aperture field", "Only for the field.", list(_UNITS)
            ),
            define.text(
                "SET_APERTURES",
                "Aperture of each set (m)",
                "Such as N50: 0.0002, N130: 0.00005. Other traces get the hydraulic aperture.",
            ),
            define.number(
                "APERTURE_EXPONENT",
                "Power of length",
                "Above 0, longer traces are wider: the aperture is that of a trace 1 m long, times "
                "the visible length in metres to this power. Joints often have 0.5.",
                0,
                -3,
                3,
            ),
        ),
    ]


def read_apertures(run: Run, traces: WholeTraces, network: core.Network) -> dict[str, Any]:
    """Return the arguments of `core.permeability` that give the apertures."""
    if field := run.text("APERTURE_FIELD"):
        values = attribute_numbers(run, traces.given, field)
        values *= list(_UNITS.values())[run.choice("APERTURE_UNIT")]
        rows = traces.of_segment if traces.were_cut else traces.of_line
        along = core.SegmentApertures(traces.lines, values[rows])
        return {
            "aperture": along if traces.were_cut else values[rows],
            "namer": partial(_features, traces.given[rows], field),
        }
    aperture: Any = run.real("APERTURE")
    if text := run.text("SET_APERTURES"):
        given = _by_set(text, run.label("SET_APERTURES"))
        others = [name for name in network.sets.row_names[1:] if name not in given]
        if others:
            run.warn(f"No aperture is given for {listed(others)}, so {aperture:g} m is used.")
        aperture = {**dict.fromkeys(others, aperture), **given}
    return {"aperture": aperture, "length_exponent": run.real("APERTURE_EXPONENT")}


def _features(attributes: Attributes, field: str, some: Ints) -> str:
    chosen = attributes[some]
    chosen = chosen[np.unique(chosen.feature, return_index=True)[1]]
    names = [str(row) for row in chosen.rows]
    if attributes.origin:
        names = [f"{row} of {quoted(layer)}" for row, layer in zip(names, chosen.layer_of_parts)]
    return f"feature{'s' * (len(names) > 1)} {listed_briefly(names)} (field {quoted(field)})"


def _by_set(text: str, label: str) -> dict[str, float]:
    found, place = {}, 0
    while place < len(text):
        entry = _ENTRY.match(text, place)
        if not entry or (name := entry[1].strip()) in found:
            raise FracPatternError(
                f"{label}: cannot read {quoted(text[place:])}; name each set once, as in "
                "N50: 0.0002, N130: 0.00005."
            )
        found[name], place = parse_numbers(entry[2].replace(",", "."), label)[0], entry.end()
    return found
