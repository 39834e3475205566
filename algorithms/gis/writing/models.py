"""Find what a running model reads and writes, so that none of our steps lands on it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Callable

from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildParameterSource,
)

from ..attributes import plain
from .inputs import Claim, claims_of_value, may_name_data

_EARLIER_STEPS, _TITLE = "fracpattern_claims", "fracpattern_title"


def claims_of_model(context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> list[Claim]:
    """Return a running model's inputs, and what its earlier steps read and wrote."""
    if not is_step(context, feedback):
        return []
    scope = context.expressionContext().lastScope()
    names = scope.variableNames()
    claims: list[Claim] = []
    for name in names:
        if f"{name}_minx" in names:  # only layers have an extent
            owner = f"the model's layer '{scope.description(name) or name}'"
            claims += claims_of_value(owner, scope.variable(name), "layer", context)
    for model in _definitions(context.expressionContext()):
        claims += _read_by_steps(model, context)
    claims += plain(feedback.property(_EARLIER_STEPS)) or []
    return [replace(claim, may_grow=True) for claim in claims]


def tell_later_steps(
    claims: list[Claim], context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> None:
    """QGIS tells a step of no pages or plain files. A model's feedback lasts for just one run."""
    if is_step(context, feedback):
        earlier = plain(feedback.property(_EARLIER_STEPS)) or []
        later = [replace(claim, owner=f"{claim.owner} of an earlier step") for claim in claims]
        feedback.setProperty(_EARLIER_STEPS, [*earlier, *later])


def title_of_model(
    titled: Callable[[str], str], context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> str:
    """Return the title that the first of our steps gave to a running model; blank outside one."""
    if not is_step(context, feedback):
        return ""
    if not plain(feedback.property(_TITLE)):
        name = plain(context.expressionContext().variable("model_name"))
        feedback.setProperty(_TITLE, titled(name or "Model"))
    return str(feedback.property(_TITLE))


def is_step(context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> bool:
    """Say whether a model is running this. A context keeps the scope of one that has finished."""
    scope = context.expressionContext().lastScope()
    is_nested = feedback.inherits("QgsProcessingMultiStepFeedback")
    return is_nested and scope is not None and scope.name() == "algorithm_inputs"


def _definitions(variables: QgsExpressionContext) -> Iterator[QgsProcessingModelAlgorithm]:
    """A step is not told its model, so look in the toolbox, its file and the command line."""
    name = variables.variable("model_name")
    for model in QgsApplication.processingRegistry().algorithms():
        if isinstance(model, QgsProcessingModelAlgorithm) and model.displayName() == name:
            yield model
    for path in (plain(variables.variable("model_path")) or "", *QgsApplication.arguments()):
        model = QgsProcessingModelAlgorithm()
        if path.lower().endswith(".model3") and model.fromFile(path) and model.name() == name:
            yield model


def _read_by_steps(
    model: QgsProcessingModelAlgorithm, context: QgsProcessingContext
) -> Iterator[Claim]:
    """Return the data that steps get from any input of the model, or as fixed values."""
    steps = model.childAlgorithms()  # copies, which own their algorithms' definitions
    given = [
        (step.description(), definition, source)
        for step in steps.values()
        if step.isActive() and step.algorithm()
        for name, sources in step.parameterSources().items()
        if (definition := step.algorithm().parameterDefinition(name))
        for source in sources
    ]
    # One step may hand a file to the next by its path.
    made = [_value(source, context) for _, one, source in given if one.isDestination()]
    for title, definition, source in given:
        if may_name_data(definition) and (value := _value(source, context)) not in made:
            owner = f"the input '{definition.description()}' of the step '{title}'"
            yield from claims_of_value(owner, value, definition.type(), context)


def _value(source: QgsProcessingModelChildParameterSource, context: QgsProcessingContext) -> Any:
    if name := source.parameterName():
        expression = QgsExpression(f"parameter({QgsExpression.quotedString(name)})")
        return plain(expression.evaluate(context.expressionContext()))
    return plain(source.staticValue())
