"""Start QGIS without a desktop, with whichever `fracpattern` is first on the path."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qgis.core import QgsApplication

import fracpattern


@contextmanager
def loaded_provider() -> Iterator[Any]:
    application = QgsApplication([], False)
    application.initQgis()
    plugin = fracpattern.classFactory(None)
    plugin.initProcessing()
    yield application.processingRegistry().providerById("fracpattern")
    plugin.unload()
    application.exitQgis()
