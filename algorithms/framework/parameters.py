"""Short ways to define parameters and outputs, each with its help.

One that is added to a released algorithm must be `optional`, or saved models become invalid.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDistance,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
TABLE = QgsProcessing.SourceType.TypeVector

#: As a lower limit, it allows negative numbers.
ANYWHERE = -1e15

_NUMBER = QgsProcessingParameterNumber.Type


def with_help(parameter: Parameter, help: str) -> Parameter:
    parameter.setHelp(help)
    return parameter


def advanced(*parameters: Parameter) -> list[Parameter]:
    for parameter in parameters:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return list(parameters)


def with_decimals(parameter: Parameter, decimals: int) -> Parameter:
    """The dialog rounds a number to six decimals, unless it is told otherwise."""
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    return parameter


def layer(name: str, label: str, help: str, *types: Any, optional: bool = False) -> Parameter:
    return with_help(
        QgsProcessingParameterFeatureSource(name, label, list(types), optional=optional), help
    )


def several_layers(name: str, label: str, help: str, kind: Any = LINES) -> Parameter:
    return with_help(QgsProcessingParameterMultipleLayers(name, label, kind, optional=True), help)


def field(name: str, label: str, help: str, *, parent: str = "INPUT") -> Parameter:
    return with_help(QgsProcessingParameterField(name, label, None, parent, optional=True), help)


def text(name: str, label: str, help: str, default: str | None = None) -> Parameter:
    return with_help(QgsProcessingParameterString(name, label, default, optional=True), help)


def choice(
    name: str,
    label: str,
    help: str,
    options: Sequence[str],
    default: int | None = 0,
    *,
    optional: bool = False,
) -> Parameter:
    parameter = QgsProcessingParameterEnum(name, label, options, False, default, optional)
    return with_help(parameter, help)


def choices(name: str, label: str, help: str, options: Sequence[str]) -> Parameter:
    """Any number of the options, and by default none."""
    return with_help(QgsProcessingParameterEnum(name, label, options, True, None, True), help)


def switch(
    name: str, label: str, help: str, default: bool = False, *, optional: bool = False
) -> Parameter:
    return with_help(QgsProcessingParameterBoolean(name, label, default, optional), help)


def integer(
    name: str,
    label: str,
    help: str,
    default: int | None,
    low: int = 0,
    high: int = 2**31 - 1,
    *,
    optional: bool = False,
) -> Parameter:
    optional = optional or default is None
    return with_help(
        QgsProcessingParameterNumber(name, label, _NUMBER.Integer, default, optional, low, high),
        help,
    )


def number(
    name: str,
    label: str,
    help: str,
    default: float | None = None,
    low: float = 0,
    high: float = 1e15,
    *,
    optional: bool = False,
) -> Parameter:
    optional = optional or default is None
    return with_help(
        QgsProcessingParameterNumber(name, label, _NUMBER.Double, default, optional, low, high),
        help,
    )


def point(what: str, help: str) -> list[Parameter]:
    """The coordinates X, Y and Z of something."""
    return [number(axis, f"{axis.lower()} of {what}", help, low=ANYWHERE) for axis in "XYZ"]


def distance(name: str, label: str, help: str, parent: str = "INPUT") -> Parameter:
    return with_help(
        QgsProcessingParameterDistance(name, label, None, parent, optional=True, minValue=0),
        f"{help} In the layer's units, but in metres if its CRS is in degrees or Mercator.",
    )


def seed(*, optional: bool = False) -> Parameter:
    return integer(
        "SEED", "Random seed", "The same seed gives the same result.", 1, optional=optional
    )


def simulations(default: int = 99) -> Parameter:
    return integer(
        "SIMULATIONS",
        "Simulations",
        "How many random patterns the data are compared with; 0 for no test. "
        "More give steadier envelopes and smaller possible p-values, and take longer.",
        default,
        high=9999,
    )


def sink(name: str, label: str, help: str, kind: Any = TABLE, *, usual: bool = True) -> Parameter:
    """Define an output layer. Unless it is `usual`, it is made only on request."""
    return with_help(QgsProcessingParameterFeatureSink(name, label, kind, None, True, usual), help)


def file_output(name: str, label: str, help: str, kinds: str) -> Parameter:
    return with_help(
        QgsProcessingParameterFileDestination(name, label, kinds, None, True, True), help
    )


def report() -> Parameter:
    help = "One page with the findings, figures and methods. It opens without a network."
    return file_output("OUTPUT_HTML", "Report", help, "HTML files (*.html)")


def figure_parameters() -> list[Parameter]:
    """The base class adds these to every algorithm that has a report."""
    help = "In millimetres. Journals take about 90 for one column, and 190 for two."
    width = number("FIGURE_WIDTH", "Width of the saved figures", help, 90, 60, 400, optional=True)
    figures = QgsProcessingParameterFileDestination(
        "FIGURES", "Figures for a paper", "ZIP files (*.zip)", None, True, False
    )
    help = "Each figure of the report as SVG, PDF and PNG, with their captions, in one zip file."
    return [*advanced(width), with_help(figures, help)]


def numbers(**labels: str) -> list[QgsProcessingOutputNumber]:
    return [QgsProcessingOutputNumber(name, label) for name, label in labels.items()]


def texts(**labels: str) -> list[QgsProcessingOutputString]:
    return [QgsProcessingOutputString(name, label) for name, label in labels.items()]


def extent(name: str, label: str, help: str) -> Parameter:
    return with_help(QgsProcessingParameterExtent(name, label, optional=True), help)


def file(name: str, label: str, help: str, kinds: str, *, optional: bool = False) -> Parameter:
    return with_help(
        QgsProcessingParameterFile(name, label, optional=optional, fileFilter=kinds), help
    )


def crs(name: str, label: str, help: str) -> Parameter:
    return with_help(QgsProcessingParameterCrs(name, label, optional=True), help)


def raster(name: str, label: str, help: str) -> Parameter:
    return with_help(QgsProcessingParameterRasterLayer(name, label, optional=True), help)


def raster_output(name: str, label: str, help: str, *, usual: bool = True) -> Parameter:
    return with_help(QgsProcessingParameterRasterDestination(name, label, None, True, usual), help)


def findings_outputs() -> list[Any]:
    return [report(), *texts(FINDINGS="The findings in words")]
