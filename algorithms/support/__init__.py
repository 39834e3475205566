"""What the algorithms share: parameters, and the trips between layers and arrays.

The names of `runtime` load on first use, as those of `core` do, since they need scipy and shapely.
"""

from typing import TYPE_CHECKING

from ...core.base.lazy import lazy_names

if TYPE_CHECKING:
    from .runtime import *  # noqa: F403
else:
    __getattr__ = lazy_names(__name__, "runtime")
