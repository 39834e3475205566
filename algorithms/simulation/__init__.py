"""Simulated networks."""

from .simulate_traces import SimulateTraces

ALGORITHMS = (SimulateTraces,)
