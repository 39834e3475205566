"""Results as columns, for layers, CSV files and reports. Names fit a shapefile."""

from typing import TYPE_CHECKING

from ..base.lazy import lazy_names

if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:
    __getattr__ = lazy_names(__name__)
