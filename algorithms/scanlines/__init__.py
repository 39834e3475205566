"""Fractures along scanlines, boreholes and cores."""

from .core_spacing import CoreSpacing
from .scanline_clusters import ScanlineClusters
from .scanline_k import ScanlineK
from .scanline_reconstruct import ScanlineReconstruct
from .scanline_sample import ScanlineSample
from .scanline_spacing import ScanlineSpacing

ALGORITHMS = (
    ScanlineSample,
    ScanlineSpacing,
    ScanlineK,
    ScanlineClusters,
    ScanlineReconstruct,
    CoreSpacing,
)
