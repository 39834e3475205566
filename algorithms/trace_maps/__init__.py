"""Nodes, branches and statistics of trace maps."""

from .analyse import Analyse
from .centres import Centres
from .summary import Summary
from .topology import Topology

ALGORITHMS = (
    Analyse,
    Topology,
    Centres,
    Summary,
)
