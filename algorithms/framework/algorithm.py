"""The base class of every algorithm."""

from __future__ import annotations

from collections.abc import Iterable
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
from ..gis.tables import is_table_file
from ..gis.writing.inputs import Claim
from ..gis.writing.open_layers import reopen_layers
from .dependencies import require_packages
from .loading import Delivery
from .naming import name_parameter
from .parameters import TABLE, advanced, figure_parameters
from .plain_text import in_plain_text
from .run import Run
from .translation import tr, translate_definition

TRACE_MAPS, ARRANGEMENT, SIMULATION = "tracemaps", "arrangement", "simulation"
PREPARATION, MEASUREMENT = "importcheckandrepair", "lengthsmapsandconnectivity"
FLOW, SCANLINES, BOREHOLES = "flowandstress", "scanlinesandboreholes", "boreholesandorientations"
#: The toolbox's groups by id, in the order of work. QGIS sorts by name, so they get numbers.
GROUPS = {
    TRACE_MAPS: "Start here: trace maps",
    PREPARATION: "Import, repair and export",
    MEASUREMENT: "Measure the network",
    ARRANGEMENT: "Clustering curves",
    FLOW: "Flow and stress",
    SCANLINES: "Scanlines and cores",
    BOREHOLES: "Boreholes and orientations",
    SIMULATION: "Simulation in 2D and 3D",
}
#: Parameters that few users change, in whichever algorithm they are.
_RARE = ("LAYERS", "SIMULATIONS", "ITERATIONS", "INHOMOGENEOUS")


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets the constants, and its docstring is the help that users read."""

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]
    #: Outputs that would bury the others on the map, and so are loaded switched off.
    HIDDEN: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        #: The options of each choice, in English, which is what `compute` compares with.
        self.options: dict[str, list[str]] = {}
        self._delivery: Delivery | None = None
        self._changed: list[Claim] = []

    def definitions(self) -> Iterable[Any]:
        """Return the parameters and the outputs."""
        raise NotImplementedError

    def compute(self, run: Run) -> None:
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def group(self) -> str:
        return f"{list(GROUPS).index(self.GROUP) + 1}. {tr(GROUPS[self.GROUP])}"

    def groupId(self) -> str:
        return self.GROUP

    def tags(self) -> list[str]:
        return ["fracture", *tr(self.TAGS).split(", ")]

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def svgIconPath(self) -> str:
        return self.provider().svgIconPath() if self.provider() else super().svgIconPath()

    def help_paragraphs(self) -> list[str]:
        return [" ".join(text.split()) for text in (self.__doc__ or "").split("\n\n")]

    def shortHelpString(self) -> str:
        return "\n".join(map(tr, self.help_paragraphs()))

    def shortDescription(self) -> str:
        return self.shortHelpString().split("\n")[0]

    def helpUrl(self) -> str:
        return self.provider().help_url(self.ID) if self.provider() else ""

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: dict[str, Any] | None = None) -> None:
        definitions = [*self.definitions(), name_parameter()]
        if any(one.name() == "OUTPUT_HTML" for one in definitions):
            definitions += figure_parameters()
        for definition in definitions:
            if definition.type() == "enum":
                self.options[definition.name()] = definition.options()
            translate_definition(definition)
            if isinstance(definition, QgsProcessingOutputDefinition):
                self.addOutput(definition)
                continue
            if definition.name() in _RARE:
                advanced(definition)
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
            self._delivery, self._changed = run.delivery(self.HIDDEN), run.outputs.changed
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
        if self._delivery and self.provider():
            self.provider().deliver(self._delivery, context)
        return {}
