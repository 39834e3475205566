"""Style the layers of a run as QGIS loads them, and gather them in a group."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any
from uuid import uuid4

from qgis.core import (
    QgsLayerTreeGroup,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsSettings,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.utils import iface

from ..algorithms.framework.loading import Delivery
from ..algorithms.gis.look import Look
from .styles import apply_look

_GROUP_KEY = "fracpattern/group"
#: From the top, so that no layer covers one that is drawn more finely. None is a raster.
_STACK = (
    QgsWkbTypes.GeometryType.PointGeometry,
    QgsWkbTypes.GeometryType.LineGeometry,
    QgsWkbTypes.GeometryType.PolygonGeometry,
    None,
    QgsWkbTypes.GeometryType.NullGeometry,
)


@dataclass(frozen=True)
class _Group:
    """It is found by its key, since a node of the tree can be deleted at any time."""

    title: str
    key: str = field(default_factory=lambda: uuid4().hex)

    def node(self, root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
        groups = root.findGroups(True)
        for group in groups:
            if group.customProperty(_GROUP_KEY) == self.key:
                return group
        taken = {group.name() for group in groups}
        names = chain([self.title], (f"{self.title} ({k})" for k in count(2)))
        group = _home(root).insertGroup(0, next(name for name in names if name not in taken))
        group.setCustomProperty(_GROUP_KEY, self.key)
        return group


class Loader(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: Look, group: _Group, is_hidden: bool, project: QgsProject) -> None:
        super().__init__()
        self.group, self.done = group, False
        self._look, self._is_hidden, self._project = look, is_hidden, project

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.done = True
        apply_look(layer, self._look)
        root = self._project.layerTreeRoot()
        if (loaded := root.findLayer(layer.id())) is None:
            return
        group, node = self.group.node(root), loaded.clone()
        above = [k for k, one in enumerate(group.findLayers()) if _is_above(one.layer(), layer)]
        group.insertChildNode(max(above, default=-1) + 1, node)
        loaded.parent().removeChildNode(loaded)
        node.setItemVisibilityChecked(not self._is_hidden)
        node.setExpanded(not self._is_hidden)
        if iface and self._project is QgsProject.instance():
            # Moving the current node leaves none, or a table, for the next tool to start from.
            shown = [one for one in group.findLayers() if one.itemVisibilityChecked()]
            iface.setActiveLayer(shown[0].layer() if shown else layer)


def loaders_for(delivery: Delivery, context: QgsProcessingContext) -> list[Loader]:
    """Give each layer that will be loaded its loader. The caller must keep them until they ran."""
    waiting = [one.postProcessor() for one in context.layersToLoadOnCompletion().values()]
    # The steps of a model share one group.
    groups = [one.group for one in waiting if isinstance(one, Loader) and not one.done]
    group = next((one for one in groups if one.title == delivery.group), _Group(delivery.group))
    loaded = [key for key in delivery.looks if context.willLoadLayerOnCompletion(key)]
    has_more = any(delivery.looks[key].field for key in loaded if key not in delivery.hidden)
    loaders = []
    for key in loaded:
        details = context.layerToLoadOnCompletionDetails(key)
        is_hidden = has_more and key in delivery.hidden
        loaders.append(Loader(delivery.looks[key], group, is_hidden, details.project))
        details.setPostProcessor(loaders[-1])
    return loaders


def _home(root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
    """Return the group for results that is set in Processing's options, or else the root."""
    name = QgsSettings().value("Processing/Configuration/RESULTS_GROUP_NAME", "", str)
    group = root.findGroup(name) if name else None
    return root if group is None else group


def _is_above(other: Any, layer: Any) -> bool:
    def place(one: Any) -> int:
        kind = one.geometryType() if isinstance(one, QgsVectorLayer) else None
        return _STACK.index(kind) if kind in _STACK else len(_STACK)

    return other is not layer and place(other) <= place(layer)
