import threading

import pytest

from fracpattern.core.base.progress import silent
from fracpattern.core.base.threads import detached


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
