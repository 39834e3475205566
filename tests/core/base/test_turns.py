import threading
import time

import pytest

from fracpattern.core.base import blas
from fracpattern.core.base.progress import silent
from fracpattern.core.base.turns import bulk_work, in_turns

BULK = 10**9


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setenv("FRACPATTERN_THREADS", "2")


def test_one_job_has_the_turn_and_no_more_run_than_there_are_cores():
    lock, now, most = threading.Lock(), {"turn": 0, "core": 0}, {"turn": 0, "core": 0}

    def hold(*what):
        for step in (1, -1):
            with lock:
                for one in what:
                    now[one] += step
                    most[one] = max(most[one], now[one])
            time.sleep(0.001 * (step > 0))

    def job(progress):
        for _ in range(3):
            hold("turn", "core")
            progress(0.5)
            with bulk_work(BULK):
                hold("core")
        return "done"

    def parent(progress):
        hold("turn", "core")
        found = in_turns([job] * 5, progress)
        hold("turn", "core")
        return found

    assert in_turns([parent, job, parent], silent) == [["done"] * 5, "done", ["done"] * 5]
    assert most["turn"] == 1 and most["core"] <= 2


def test_bulk_work_lets_another_job_run():
    both = threading.Barrier(2, timeout=30)

    def job(progress):
        with bulk_work(BULK):
            return both.wait()

    assert sorted(in_turns([job, job], silent)) == [0, 1]


def endless(progress):
    while True:
        with bulk_work(BULK):
            time.sleep(0.001)
        progress(0.5)


def test_an_error_stops_the_other_jobs_and_their_parts():
    def failing(progress):
        with bulk_work(BULK):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        in_turns([failing, lambda progress: in_turns([endless] * 9, progress)], silent)


def test_a_later_job_s_error_waits_for_the_earlier_ones():
    def failing(error):
        def job(progress):
            with bulk_work(BULK):
                time.sleep(0.05 * (error is KeyError))
            raise error

        return job

    with pytest.raises(KeyError):
        in_turns([failing(KeyError), failing(ValueError)], silent)


def test_progress_is_weighted_on_the_caller_s_thread_and_can_cancel():
    seen = []

    def progress(share):
        seen.append((threading.get_ident(), share))
        if share == pytest.approx(0.25 + 0.75 / 2):
            raise InterruptedError

    with pytest.raises(InterruptedError):
        in_turns([lambda _: None, endless], progress, [1, 3])
    assert {thread for thread, _ in seen} == {threading.get_ident()}


def test_linear_algebra_gets_its_threads_back():
    if not blas._get_and_set():
        pytest.skip("numpy does not use OpenBLAS")
    get_threads, set_threads = blas._get_and_set()
    usual = get_threads()
    set_threads(2)
    try:
        assert in_turns([lambda _: get_threads()] * 2, silent) == [1, 1]
        assert get_threads() == 2
    finally:
        set_threads(usual)
