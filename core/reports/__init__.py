"""Self-contained HTML pages. They only draw and word what was computed elsewhere."""

from .analysis import analysis_page
from .cores import core_spacing_page
from .network import summary_page
from .page import Page, Source
from .points import curves_page, dimension_page, local_page
from .scanlines import (
    clusters_page,
    reconstruction_page,
    sample_page,
    scanline_k_page,
    spacing_page,
)

__all__ = [
    "Page",
    "Source",
    "analysis_page",
    "clusters_page",
    "core_spacing_page",
    "curves_page",
    "dimension_page",
    "local_page",
    "reconstruction_page",
    "sample_page",
    "scanline_k_page",
    "spacing_page",
    "summary_page",
]
