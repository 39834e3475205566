"""Time fractopo's topology. This runs in fractopo's own environment, and prints JSON."""

import json
import sys
import time

import geopandas
from fractopo import Network


def main(traces_path: str, window_path: str) -> None:
    traces, window = geopandas.read_file(traces_path), geopandas.read_file(window_path)
    start = time.perf_counter()
    network = Network(
        traces,
        window,
        snap_threshold=0.001,
        determine_branches_nodes=True,
        truncate_traces=True,
        circular_target_area=False,
    )
    counts = network.node_counts
    seconds = time.perf_counter() - start
    figures = {name: float(value) for name, value in network.parameters.items()}
    print(json.dumps({"seconds": seconds, "nodes": counts, "figures": figures}))


if __name__ == "__main__":
    main(*sys.argv[1:])
