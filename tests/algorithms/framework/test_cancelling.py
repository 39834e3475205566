"""On a huge map, a step of the core can go for seconds without a word. A cancel must not wait."""

import threading

import pytest
from qgis.core import QgsApplication, QgsProcessingContext
from qgis_tools import Log

from fracpattern import core


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("checktraces", "find_faults"),
        ("checktraces", "tolerance_curve"),
        ("repairtraces", "repair_traces"),
        ("joinsegments", "join_segments"),
        ("outline", "trace_outline"),
        ("exportnetwork", "trace_pieces"),
        ("exportnetwork", "export_network"),
        ("lengths", "length_statistics"),
        ("sets", "orientations"),
        ("stationarity", "stationarity"),
        ("intensitymap", "grid_map"),
        ("connectivity", "connectivity"),
        ("permeability", "permeability"),
        ("kfunction", "study"),
        ("localk", "local_k"),
        ("correlationdimension", "correlation_dimension"),
        ("scanlinesample", "sample_scanlines"),
        ("goodnessoffit", "compare_with_model"),
        ("reconstructtraces", "reconstruct_network"),
        ("fittraces", "portrait"),
        ("fit3d", "check_discs"),
    ],
)
def test_a_cancel_does_not_wait_for_a_silent_step(small_map, monkeypatch, name, step):
    log, has_returned, has_ended = Log(), threading.Event(), threading.Event()

    def silent_step(*arguments, **options):
        log.cancel()
        has_returned.wait(30)
        has_ended.set()

    monkeypatch.setattr(core, step, silent_step)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"fracpattern:{name}")
    results, _ = algorithm.run(small_map, QgsProcessingContext(), log)
    has_waited = has_ended.is_set()
    has_returned.set()
    assert log.isCanceled() and not (has_waited or results or log.errors)
