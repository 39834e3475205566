"""The desktop runs each tool in a thread of a pool, which ends those that rest."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext

from fracpattern.algorithms.gis.frame import Frame


@pytest.mark.parametrize(
    ("code", "ends", "metres"),
    [(4326, [(3, 0), (3.001, 0)], 111.32), (32631, [(500_000, 1000), (500_100, 1000)], 100)],
)
def test_a_map_is_still_measured_after_an_earlier_runs_thread_ended(code, ends, metres, qgis_app):
    QgsCoordinateTransform.invalidateCache()
    Crs.invalidateCache()
    crs, xy, warnings = Crs(f"EPSG:{code}"), np.array(ends, float), []

    def measure():
        frame = Frame(crs, xy, QgsCoordinateTransformContext(), str, warnings.append)
        return np.linalg.norm(np.diff(frame.to_plane(xy), axis=0))

    with ThreadPoolExecutor(1) as second:
        with ThreadPoolExecutor(1) as first:
            lengths = [pool.submit(measure).result() for pool in (first, second)]
            thread = Path(f"/proc/self/task/{first.submit(threading.get_native_id).result()}")
        while thread.exists():  # QGIS cleans up after Python has let it go
            time.sleep(0.01)
        lengths.append(measure())
    assert lengths == pytest.approx([metres] * 3, rel=1e-4) and warnings == []
