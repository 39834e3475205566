"""Translate the interface. `scripts/translations.py` gathers the texts that pass through here."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterEnum
from qgis.PyQt.QtCore import QCoreApplication

CONTEXT = "FracPattern"


def tr(text: str) -> str:
    return str(QCoreApplication.translate(CONTEXT, text))


def translate_definition(definition: Any) -> None:
    """Translate the label of a parameter or an output, and a parameter's help and options."""
    definition.setDescription(tr(definition.description()))
    if isinstance(definition, QgsProcessingParameterDefinition):
        definition.setHelp(tr(definition.help()))
    if isinstance(definition, QgsProcessingParameterEnum):
        definition.setOptions([tr(option) for option in definition.options()])
