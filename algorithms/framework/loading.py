"""What a finished run hands to the plugin, for the desktop to show."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..gis.look import Look


@dataclass(frozen=True)
class Delivery:
    #: The tool and its input, which name the report, and likewise the group of the layers.
    title: str
    group: str
    #: The look of each layer by its id or path, and those to load switched off.
    looks: Mapping[str, Look]
    hidden: Collection[str]
    #: The path of the report, if there is one.
    report: str
