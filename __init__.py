"""FracPattern: statistics of rock fracture patterns, as a QGIS plugin and as a library (`core`)."""

from typing import Any


def classFactory(iface: Any) -> Any:
    """The entry point for QGIS. It imports late, so that `core` works where QGIS is missing."""
    from .plugin.plugin import FracPatternPlugin

    return FracPatternPlugin(iface)
