import threading

import pytest

from fracpattern.core.base.progress import counted_off, silent, stages
from fracpattern.core.base.threads import detached, in_threads


def test_detached_work_gives_its_result_or_its_error():
    assert detached(lambda progress: 7, silent) == 7
    with pytest.raises(ZeroDivisionError):
        detached(lambda progress: 1 / 0, silent)


def test_cancelling_does_not_wait_for_a_long_step_and_ends_the_work_after_it():
    may_go_on, has_ended, steps = threading.Event(), threading.Event(), []

    def work(progress):
        try:
            may_go_on.wait(30)
            progress(0.5)
            steps.append("second")
        finally:
            has_ended.set()

    def cancel(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        detached(work, cancel)
    assert not has_ended.is_set()
    may_go_on.set()
    assert has_ended.wait(30) and not steps


def test_progress_counts_what_running_jobs_have_done(monkeypatch):
    monkeypatch.setenv("FRACPATTERN_THREADS", "2")
    was_heard, heard = threading.Event(), []

    def job(item, progress):
        progress(item)
        return was_heard.wait(30)

    def listen(fraction):
        heard.append(fraction)
        if fraction == 0.5:
            was_heard.set()

    assert all(in_threads(job, [0.25, 0.75], listen)) and heard == sorted(heard)


def test_steps_share_the_progress_by_their_costs():
    heard = []
    for share in stages(heard.append, [1, 0, 3]):
        share(0.5)
    assert heard == [0.125, 0.25, 0.625]
    assert list(counted_off(range(2500), heard.append)) == list(range(2500))
    assert heard[3:] == [0, 0.4, 0.8]
