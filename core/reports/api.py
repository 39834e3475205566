"""The public names of `reports`."""

from .analysis import analysis_page
from .areas import area_comparison_page, areas_page
from .arrangement import portrait_page
from .boreholes import core_spacing_page
from .comparison import add_verdict, comparison_page, network_reconstruction_page
from .connectivity import connectivity_page
from .discs import disc_connectivity_page, ensemble_page, percolation_page
from .flow import permeability_page
from .for_papers import FigureFiles, figure_files
from .growth import filled_page, model_page
from .holes import holes_page
from .intensity import map_page, stationarity_page
from .lengths import lengths_page
from .network import summary_page
from .orientations import sets_page
from .page import Page, Source
from .points import curves_page, dimension_page, local_page
from .poles import stereonet_page
from .profiles import distance_profile_page
from .reconstructed_scanlines import reconstruction_page
from .repair import check_page, repair_page
from .scanlines import (
    clusters_page,
    sample_page,
    scanline_k_page,
    spacing_page,
)
from .stereology import disc_fit_page
from .stress import slip_page
from .tracing import tracing_page

__all__ = [
    "FigureFiles",
    "Page",
    "Source",
    "add_verdict",
    "analysis_page",
    "area_comparison_page",
    "areas_page",
    "check_page",
    "clusters_page",
    "comparison_page",
    "connectivity_page",
    "core_spacing_page",
    "curves_page",
    "dimension_page",
    "disc_connectivity_page",
    "disc_fit_page",
    "distance_profile_page",
    "ensemble_page",
    "figure_files",
    "filled_page",
    "holes_page",
    "lengths_page",
    "local_page",
    "map_page",
    "model_page",
    "network_reconstruction_page",
    "percolation_page",
    "permeability_page",
    "portrait_page",
    "reconstruction_page",
    "repair_page",
    "sample_page",
    "scanline_k_page",
    "sets_page",
    "slip_page",
    "spacing_page",
    "stationarity_page",
    "stereonet_page",
    "summary_page",
    "tracing_page",
]
