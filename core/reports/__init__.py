"""Self-contained HTML pages. They only draw and word what was computed elsewhere."""

from .analysis import analysis_page
from .network import summary_page
from .page import Page, Source
from .points import curves_page, dimension_page, local_page

__all__ = [
    "Page",
    "Source",
    "analysis_page",
    "curves_page",
    "dimension_page",
    "local_page",
    "summary_page",
]
