import pytest
from qgis.core import QgsProcessingParameterDefinition

from fracpattern.algorithms import ALGORITHMS


@pytest.mark.parametrize("name", [one.ID for one in ALGORITHMS])
def test_it_explains_itself_and_its_dialog_opens(name, provider, qgis_iface, monkeypatch):
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    monkeypatch.setattr("processing.gui.ParametersPanel.iface", None)  # pytest-qgis mocks it
    algorithm = provider.algorithm(name).create()
    assert algorithm.group() and len(algorithm.tags()) > 2 and len(algorithm.shortHelpString()) > 60
    assert not provider.algorithm(name).icon().isNull()
    for parameter in algorithm.parameterDefinitions():
        assert parameter.help(), parameter.name()
        if parameter.isDestination():
            assert parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
    dialog = AlgorithmDialog(algorithm, parent=qgis_iface.mainWindow())
    assert set(dialog.mainWidget().wrappers) == {
        one.name() for one in algorithm.parameterDefinitions()
    }
    dialog.deleteLater()
