"""Load the translation for QGIS's language, if there is one."""

from __future__ import annotations

from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from .files import RESOURCES

FOLDER = RESOURCES / "i18n"


def install_translator(locale: str) -> QTranslator | None:
    """Qt falls back from a file such as fracpattern_pt_BR.qm to fracpattern_pt.qm."""
    translator = QTranslator()
    if not translator.load(f"fracpattern_{locale}", str(FOLDER)):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
