"""A run's outputs. They are staged as it goes, and put in place together once it has succeeded."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
)

from ...core.base.arrays import Floats
from ...core.base.progress import Progress, silent
from ..gis.attributes import Attributes
from ..gis.geometries import Geometries
from ..gis.look import PLAIN, Look
from ..gis.writing.commit import commit, final_plan
from ..gis.writing.datasets import WORKBOOKS
from ..gis.writing.destinations import Destination, Kind
from ..gis.writing.features import Features
from ..gis.writing.inputs import Claim, claims_of_parameters
from ..gis.writing.models import claims_of_model, tell_later_steps
from ..gis.writing.plans import Plan, plan_for
from ..gis.writing.raster_files import write_raster
from ..gis.writing.refusals import check_plans, claim_of_output
from ..gis.writing.sinks import Batches, Sink
from ..gis.writing.staging import Stage
from .naming import Naming

if TYPE_CHECKING:
    from ...core.tables import Column


class Outputs:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        warn: Callable[[str], None],
        naming: Naming,
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._feedback, self._warn, self._naming = feedback, warn, naming
        self._wanted = {
            definition.name(): destination
            for definition in algorithm.destinationParameterDefinitions()
            if (
                destination := Destination.of(
                    definition, parameters.get(definition.name()), context
                )
            )
        }
        self._inputs: list[Claim] = []
        self._of_model: list[Claim] = []
        #: What waits for the commit, by output: files, the ids of memory layers, and other writes.
        self._stages: dict[str, Stage] = {}
        self._in_memory: dict[str, str] = {}
        self._direct: dict[str, Callable[[], str]] = {}
        self._looks: dict[str, Look] = {}
        #: After the commit: the id or path of each output, and the look of each layer by its id.
        self.written: dict[str, str] = {}
        self.looks: dict[str, Look] = {}
        #: After the commit: the files and tables that it changed.
        self.changed: list[Claim] = []

    def is_wanted(self, name: str) -> bool:
        return name in self._wanted

    def check_destinations(self) -> None:
        definitions = self._algorithm.parameterDefinitions()
        self._inputs = claims_of_parameters(definitions, self._parameters, self._context)
        self._of_model = claims_of_model(self._context, self._feedback)
        check_plans(map(plan_for, self._wanted.values()), self._inputs + self._of_model)

    def extension(self, name: str) -> str:
        """Return that of a file, in small letters; nothing if it is not wanted."""
        wanted = self._wanted.get(name)
        return Path(wanted.path or wanted.text).suffix[1:].lower() if wanted else ""

    def expect_extension(self, name: str, extension: str) -> None:
        """For a file whose format a parameter sets: name a temporary one so, or warn."""
        wanted = self._wanted[name]
        if wanted.path is None or wanted.path.suffix.lower() == f".{extension}":
            return
        if Path(QgsProcessingUtils.tempFolder()) in wanted.path.parents:
            path = wanted.path.with_suffix(f".{extension}")
            self._wanted[name] = replace(wanted, text=str(path), path=path)
        else:
            self._warn(
                f"The file {wanted.path.name} is written in the chosen format, whose readers "
                f"expect the extension .{extension}."
            )

    def text(self, name: str, content: str) -> None:
        self.file(name, content.encode("utf-8", "replace"))

    def file(self, name: str, content: bytes) -> None:
        stage = self._stage(name)
        with stage.writing():
            stage.main.write_bytes(content)

    def raster(
        self,
        name: str,
        bands: Mapping[str, Floats],
        corner: Floats,
        step: Sequence[float] | Floats,
        crs: QgsCoordinateReferenceSystem,
    ) -> None:
        """Write named bands, each with its rows from the south, if this output is wanted."""
        if self.is_wanted(name):
            stage = self._stage(name)
            with stage.writing():
                write_raster(stage.main, bands, corner, step, crs)
            self._looks[name] = Look(graduated=True)

    def layer(
        self,
        name: str,
        columns: Sequence[Column],
        geometries: Geometries | None = None,
        *,
        attributes: Attributes | None = None,
        look: Look = PLAIN,
        progress: Progress = silent,
    ) -> None:
        """Write our columns, the input's attributes and its name, if this output is wanted."""
        if not self.is_wanted(name):
            return
        destination = self._wanted[name]
        features = Features(columns, geometries, attributes, destination.driver, self._naming.input)
        sink = Sink(self._algorithm, self._context, destination, features.schema)
        batches = features.batches(progress)
        look = Look.of_columns(columns) if look is PLAIN and geometries else look
        self._looks[name] = replace(look, aliases=features.aliases)
        if destination.driver == "DXF":
            self._warn("A DXF file keeps the geometry but no fields.")
        if destination.is_memory:
            self._write_in_memory(sink, batches)
        elif destination.path is None:
            self._direct[name] = partial(sink.write, list(batches))
        else:
            stage, plan = self._stage(name), plan_for(destination)
            with stage.writing():
                if destination.appends:
                    stage.append(plan, partial(sink.append, batches))
                else:
                    stage.write_layer(plan, features, self._context, progress)

    def commit(self, check_cancel: Callable[[], None]) -> None:
        stages = [stage for stage in self._stages.values() if stage.destination.path]
        staged = [(stage, final_plan(stage)) for stage in stages]
        plans = [plan for _, plan in staged] + [
            plan_for(self._wanted[name]) for name in self._direct
        ]
        check_plans(plans, self._inputs + self._of_model)
        rewritten = [plan for _, plan in staged if _rewrites_workbook(plan)]
        self.written = {**commit(staged, self._direct, check_cancel), **self._in_memory}
        self._in_memory = {}
        for name, layer_id in self.written.items():
            self._announce(self._wanted[name], layer_id)
        for plan in rewritten:
            self._warn(f"Other sheets in {plan.main} keep their values, but no formulas or layout.")
        self.changed = [claim_of_output(plan) for plan in plans]
        tell_later_steps(self._inputs + self.changed, self._context, self._feedback)

    def close(self) -> None:
        """Remove what this run made and did not put in place."""
        for stage in self._stages.values():
            stage.remove()
        for layer_id in self._in_memory.values():
            self._context.temporaryLayerStore().removeMapLayer(layer_id)
        self._direct.clear()

    def _stage(self, name: str) -> Stage:
        stage = self._stages[name] = Stage(self._wanted[name])
        if stage.destination.path is None:
            self._direct[name] = stage.upload
        return stage

    def _write_in_memory(self, sink: Sink, batches: Batches) -> None:
        destination, crs = sink.destination, sink.schema.crs
        layer_id = sink.write(batches, partial(self._in_memory.__setitem__, destination.name))
        made = self._context.temporaryLayerStore().mapLayer(layer_id)
        self._looks[destination.name].give_aliases(made)
        if not destination.chosen_name:
            made.setName(self._naming.of_layer(destination.label))
        if not crs.isValid():
            made.setCrs(crs)  # QGIS 3.22 would call its numbers degrees

    def _announce(self, destination: Destination, layer_id: str) -> None:
        if destination.kind is Kind.FILE:
            return
        self.looks[layer_id] = self._looks[destination.name]
        if destination.path and not destination.table and "|layername=" in layer_id:
            self._feedback.pushInfo(
                f"The output '{destination.label}' is the table '{layer_id.rpartition('=')[2]}' "
                f"in {destination.path}. All else in that file is kept."
            )
        if project := destination.settings.destinationProject:
            hints = QgsProcessingUtils.LayerHint
            details = QgsProcessingContext.LayerDetails(
                destination.chosen_name or self._naming.of_layer(destination.label),
                project,
                destination.name,
                hints.Raster if destination.kind is Kind.RASTER else hints.Vector,
            )
            self._context.addLayerToLoadOnCompletion(layer_id, details)


def _rewrites_workbook(plan: Plan) -> bool:
    is_sheet = plan.destination.driver in WORKBOOKS and bool(plan.table)
    return is_sheet and plan.main.exists()
