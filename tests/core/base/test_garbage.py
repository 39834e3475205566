"""shapely 1.8 cannot free a geometry on a thread for which it is still setting up GEOS."""

import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
from shapely.geometry import box

from fracpattern.algorithms.framework.dependencies import require_packages
from fracpattern.core.base.progress import silent
from fracpattern.core.base.threads import detached, in_threads


def as_a_run(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(lambda: require_packages("shapely") or work()).result()


@pytest.mark.parametrize(
    "on_a_new_thread",
    [as_a_run, lambda work: detached(work, silent), lambda work: [*in_threads(work, "ab", silent)]],
)
def test_old_geometries_are_freed_quietly_whenever_the_collector_runs(
    on_a_new_thread, caplog, monkeypatch
):
    monkeypatch.setenv("FRACPATTERN_THREADS", "2")
    usual = gc.get_threshold()
    try:
        for allocations in range(50, 1000, 25):
            gc.set_threshold(allocations, 10**6, 10**6)
            gc.collect(0)
            cycle = [box(0, 0, 1, 1)]  # as a network and its traces hold their window
            cycle.append(cycle)
            del cycle
            on_a_new_thread(lambda *_: box(0, 0, 2, 2).area)
    finally:
        gc.set_threshold(*usual)
    assert gc.isenabled() and caplog.messages == []
