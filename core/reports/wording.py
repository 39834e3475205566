"""Small pieces of sentences that many reports share."""

from __future__ import annotations

from collections.abc import Mapping

from ..base.text import listed
from ..network.network import Network

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, leave all but the first letter alone."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return f"{capitalised(text)}."


def p_text(p_value: float) -> str:
    if p_value < 1e-4:
        return "(p\u00a0<\u00a00.0001)"
    return f"(p\u00a0=\u00a0{p_value:.2g})"


def degrees(azimuth: float) -> str:
    return f"{round(azimuth) % 180}°"


def compass_point(azimuth: float) -> str:
    return _POINTS[round(azimuth / 45) % len(_POINTS)]


def tallied(counts: Mapping[str, int]) -> str:
    """Write `gap (12) and kink (3)`."""
    return listed([f"{kind} ({count:,})" for kind, count in counts.items()])


def node_counts(network: Network, kinds: str) -> str:
    """Write `12 I, 30 Y and 4 X`."""
    return listed([f"{network.nodes.count(kind):,} {kind}" for kind in kinds])
