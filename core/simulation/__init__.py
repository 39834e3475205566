"""Simulated networks."""

from .traces import SimulatedTraces, simulate_traces

__all__ = ["SimulatedTraces", "simulate_traces"]
