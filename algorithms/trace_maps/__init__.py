"""Nodes, branches and statistics of trace maps."""

from .analyse import Analyse
from .centres import Centres
from .portrait import Portrait
from .summary import Summary
from .topology import Topology

ALGORITHMS = (
    Analyse,
    Portrait,
    Topology,
    Centres,
    Summary,
)
