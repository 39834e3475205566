"""Self-contained HTML pages. They only draw and word what was computed elsewhere."""

from typing import TYPE_CHECKING

from ..base.lazy import lazy_names

if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:
    __getattr__ = lazy_names(__name__)
