"""Simulations that would take many hours are refused, and long tests can be cancelled."""

import threading

import numpy as np
import pytest

from fracpattern import core
from fracpattern.core.base.errors import FracPatternError
from fracpattern.core.inference import envelopes
from fracpattern.core.simulation import comparison


class Started(Exception):
    pass


def stop(fraction):
    raise Started


def lines_of(fractures, count=1):
    return [core.Scanline.from_positions(np.random.default_rng(1).random(fractures))] * count


@pytest.mark.parametrize("fractures, count", [(100_000, 5), (30, 2000)])
def test_k_along_scanlines(fractures, count):
    with pytest.raises(FracPatternError, match=r"at most [\d,]+ simulations"):
        core.scanline_k(lines_of(fractures, count), simulations=9999, progress=stop)
    with pytest.raises(Started):
        core.scanline_k(lines_of(fractures, count), simulations=999, progress=stop)


def test_a_core_log():
    log = core.CountLog.from_rows(np.arange(1000), np.arange(1000) + 1, [4000] * 1000)
    with pytest.raises(FracPatternError, match="at most 7,500 simulations"):
        core.core_spacing(log, simulations=9999, progress=stop)


def test_a_comparison_counts_the_models_maps(monkeypatch):
    monkeypatch.setattr(comparison, "_MOST_LINES", 10_000)
    window = core.Window.rectangle(0, 0, 20, 20)
    sparse, dense = (core.TraceModel.simple(400, azimuths=[0, 90], p20=p20) for p20 in (0.2, 3))
    network = core.Network.from_lines(core.simulate_traces(window, sparse).lines, window)
    assert core.compare_with_model(network, sparse, simulations=5).simulations == 5
    with pytest.raises(FracPatternError, match="traces and branches"):
        core.compare_with_model(network, dense, simulations=5)


def test_a_cancel_does_not_wait_for_the_ranking_of_curves(monkeypatch):
    entered, released, finished = threading.Event(), threading.Event(), threading.Event()

    def rank(stack, overshoot):
        entered.set()
        released.wait(30)
        finished.set()
        return np.ones(len(stack))

    monkeypatch.setattr(envelopes, "rank_p_values", rank)
    stack = np.random.default_rng(1).random((20, 5))
    with pytest.raises(Started):
        envelopes.envelopes([stack], [None], lambda share: entered.is_set() and stop(share))
    assert not finished.is_set()
    released.set()
