"""Build a Processing model step by step, laid out as the modeller shows it."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QPointF

from .package import ROOT

FOLDER = ROOT / "resources" / "models"


class Model:
    def __init__(self, name: str, description: str, *inputs: Any) -> None:
        self.model, self._steps = QgsProcessingModelAlgorithm(name, "Example models"), 0
        # On loading, QGIS replaces the help of each input by what stands here.
        texts = dict.fromkeys(("ALG_DESC", "SHORT_DESCRIPTION"), description)
        self.model.setHelpContent(texts | {one.name(): one.help() for one in inputs})
        #: Each input, as a step takes it.
        self.inputs = {one.name(): Source.fromModelParameter(one.name()) for one in inputs}
        for number, definition in enumerate(inputs):
            box = QgsProcessingModelParameter(definition.name())
            box.setPosition(QPointF(130 + 230 * number, 50))
            self.model.addModelParameter(definition, box)
        self.model.setParameterOrder(list(self.inputs))

    def step(self, title: str, algorithm: str, outputs: dict[str, str], **values: Any) -> str:
        """Add a step, and return its id. A value is a source, a (step, output), or a constant."""
        child = QgsProcessingModelChildAlgorithm(f"fracpattern:{algorithm}")
        self._steps += 1
        x, y = 130 + 60 * self._steps, 40 + 150 * self._steps
        child.setChildId(f"step{self._steps}")
        child.setDescription(title)
        child.setPosition(QPointF(x, y))
        # The modeller marks a step in red unless each mandatory parameter has a source.
        defaults = {
            one.name(): one.defaultValue()
            for one in child.algorithm().parameterDefinitions()
            if not one.flags() & one.Flag.FlagOptional
        }
        for name, value in (defaults | values).items():
            if not isinstance(value, Source):
                is_link = isinstance(value, tuple)
                value = Source.fromChildOutput(*value) if is_link else Source.fromStaticValue(value)
            child.addParameterSources(name, [value])
        shown = {}
        for number, (name, label) in enumerate(outputs.items()):
            shown[label] = output = QgsProcessingModelOutput(label, label)
            output.setChildId(child.childId())
            output.setChildOutputName(name)
            output.setPosition(QPointF(x + 330, y + 45 * number))
        child.setModelOutputs(shown)
        return str(self.model.addChildAlgorithm(child))

    def save(self, file: str) -> None:
        self.model.updateDestinationParameters()
        self.model.toFile(str(FOLDER / f"{file}.model3"))
