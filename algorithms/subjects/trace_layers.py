"""The line layers of a trace map: their parameters, their reader, and the sets that they make."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ... import core
from ...core.base.progress import Progress, stage
from ...core.base.threads import detached
from ...core.geometry.vectors import require_finite
from ...core.network.sets import label_text
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from ..gis.layers import Layer
from ..gis.merging import merged_attributes


def traces_parameter() -> define.Parameter:
    return define.layer("INPUT", "Fracture traces", "One line for each fracture.", define.LINES)


def layers_parameter() -> define.Parameter:
    return define.several_layers(
        "LAYERS",
        "Further layers of traces",
        "For a map with one layer for each set. Every layer, the first too, is then a set named "
        "for it, unless a set field or ranges of azimuths say otherwise.",
    )


def read_lines(
    run: Run, progress: Progress, layer: Layer | None = None, *, join: bool = True
) -> tuple[core.Lines, Frame, Attributes]:
    """Return the lines of a layer, by default the input, and of any further layers.

    They lie in the plane in which they are measured. With `join`, the parts of a feature that
    continue each other are one line.
    """
    first, *further = layers = [layer or run.input(), *run.layers("LAYERS")]
    read = [
        one.lines(stage(progress, k / len(layers), (k + 1) / len(layers)))
        for k, one in enumerate(layers)
    ]
    lines, attributes = read[0]
    frame = run.frame(first.crs, lines.xy)
    maps, tables = [core.Lines(frame.to_plane(lines.xy), lines.offsets)], [attributes]
    for one, (lines, attributes) in zip(further, read[1:]):
        require_finite(lines.xy, f"A line of '{one.name}'")
        if first.crs.isValid() and not one.crs.isValid():
            run.warn(f"The layer '{one.name}' has no CRS, so that of '{first.name}' is assumed.")
        xy = frame.to_plane(lines.xy, one.crs)
        twin = next((t for m, t in zip(maps, tables) if np.array_equal(m.xy, xy)), None)
        if twin is None:
            maps.append(core.Lines(xy, lines.offsets))
            tables.append(attributes)
        else:
            run.warn(
                f"The further layer '{one.name}' holds the same lines as '{twin.layer_name}', "
                "so they are read once."
            )
    lines, attributes = (
        (core.Lines.concatenated(maps), merged_attributes(tables))
        if maps[1:]
        else (maps[0], tables[0])
    )
    if join:
        lines, attributes = with_parts_joined(run, lines, attributes)
    return lines, frame, attributes


def with_parts_joined(
    run: Run, lines: core.Lines, attributes: Attributes
) -> tuple[core.Lines, Attributes]:
    from ...core.geometry.parts import join_parts

    tolerance = run.number("TOLERANCE") if run.has("TOLERANCE") else None
    join = partial(join_parts, lines, attributes.feature, tolerance)
    lines, source, notes = detached(lambda _: join(), run.progress(0, 0))
    run.warn(*notes)
    return lines, attributes[source]


def read_sets(run: Run, attributes: Attributes, set_field: str) -> str | list[Any]:
    """Return a rule or a label for each line: by the field, by typed ranges, or by the layer."""
    field = run.text(set_field) if run.has(set_field) else ""
    rule = run.text("SETS") if run.has("SETS") else "none"
    if not attributes.origin:
        return attributes.column(field) if field else rule
    layers = attributes.layer_of_parts.tolist()
    if field:
        labels = [label_text(label) for label in attributes.column(field)]
        # A layer that does not use the field is still one set.
        labelled = {layer for layer, label in zip(layers, labels) if label}
        return [label if layer in labelled else layer for layer, label in zip(layers, labels)]
    if rule.lower() not in ("", "auto", "none"):
        run.say("The layers are pooled, and the typed ranges make the sets.")
        return rule
    if run.has("SETS"):
        run.say(f"Each layer is a set: {', '.join(dict.fromkeys(layers))}.")
    return layers


def warn_of_unseen_layers(run: Run, attributes: Attributes, seen: np.ndarray) -> None:
    """Name the layers that none of the `seen` lines came from."""
    if attributes.origin:
        present = set(attributes[seen].layer_of_parts)
        run.warn(
            *(
                f"No trace of the layer '{name}' is left: it lies outside the mapped area, or "
                "repeats another layer."
                for name in dict.fromkeys(attributes.origin)
                if name not in present
            )
        )
