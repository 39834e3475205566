"""Statistics of rock fracture patterns, without QGIS. `api` lists the public names.

They load on first use, so that QGIS can start without scipy, shapely or matplotlib.
"""

from typing import TYPE_CHECKING

from .base.lazy import lazy_names
from .base.version import __version__  # noqa: F401

if TYPE_CHECKING:
    from . import reports, tables  # noqa: F401
    from .api import *  # noqa: F403
else:
    __getattr__ = lazy_names(__name__)
