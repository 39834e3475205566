"""The base class of every algorithm."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QIcon

from ...core.base.errors import FracPatternError
from ..gis.inputs import Claim
from ..gis.look import Look
from ..gis.open_layers import reopen_layers
from ..gis.tables import is_table_file
from .dependencies import require_packages
from .parameters import TABLE
from .plain_text import in_plain_text
from .run import Run

TRACE_MAPS, ARRANGEMENT, SIMULATION = "Trace maps", "Arrangement", "Simulation"
PREPARATION = "Import, check and repair"
SCANLINES, MEASUREMENT = "Scanlines and boreholes", "Lengths, maps and connectivity"
FLOW = "Flow and stress"
BOREHOLES = "Boreholes and orientations"


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets the constants, and its docstring is the help that users read."""

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]

    def __init__(self) -> None:
        super().__init__()
        self._looks: dict[str, Look] = {}
        self._changed: list[Claim] = []

    def definitions(self) -> Iterable[Any]:
        """Return the parameters and the outputs."""
        raise NotImplementedError

    def compute(self, run: Run) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def group(self) -> str:
        return self.GROUP

    def groupId(self) -> str:
        return "".join(filter(str.isalpha, self.GROUP.lower()))

    def tags(self) -> list[str]:
        return ["fracture", *self.TAGS.split(", ")]

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def svgIconPath(self) -> str:
        return self.provider().svgIconPath() if self.provider() else super().svgIconPath()

    def shortHelpString(self) -> str:
        return "\n".join(" ".join(text.split()) for text in (self.__doc__ or "").split("\n\n"))

    def shortDescription(self) -> str:
        return self.shortHelpString().split("\n")[0]

    def helpUrl(self) -> str:
        return (Path(__file__).resolve().parents[2] / "docs" / "algorithms.md").as_uri()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        for definition in self.definitions():
            if isinstance(definition, QgsProcessingOutputDefinition):
                self.addOutput(definition)
            else:
                self.addParameter(definition)

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """Let through the tables that QGIS cannot open, since we read those ourselves."""
        tables = [
            one.name()
            for one in self.parameterDefinitions()
            if one.type() == "source" and TABLE in one.dataTypes()
        ]
        stand_ins = {
            name: QgsVectorLayer("None", name, "memory")
            for name in tables
            if is_table_file(parameters.get(name))
        }
        return super().checkParameterValues({**parameters, **stand_ins}, context)

    @in_plain_text
    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        try:
            require_packages("scipy", "shapely")
            run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
            results = run.carry_out(self.compute)
            self._looks, self._changed = run.outputs.looks, run.outputs.changed
            return results
        except FracPatternError as error:
            message = str(error)
        except MemoryError:
            message = "The computer ran out of memory, so try a smaller window or fewer steps."
        raise QgsProcessingException(message)

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        reopen_layers(self._changed, context, feedback)
        style_on_load = getattr(self.provider(), "style_on_load", None)
        if style_on_load:
            for layer_id, look in self._looks.items():
                style_on_load(context, layer_id, look)
        return {}
