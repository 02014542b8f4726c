"""The one setting: where the executables are."""

from __future__ import annotations

from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.PyQt.QtGui import QIcon

from .bridge.declaration import Module
from .bridge.search import find_executable

EXECUTABLES = "LANDSLIP_EXECUTABLES"
ADVICE = "under Settings > Options > Processing > Providers > Landslip."


def register(group: str, icon: QIcon) -> None:
    label = "Folder of the executables, or one of them (empty: search for them)"
    ProcessingConfig.settingIcons[group] = icon
    ProcessingConfig.addSetting(Setting(group, EXECUTABLES, label, "", valuetype=Setting.FOLDER))
    ProcessingConfig.readSettings()


def unregister() -> None:
    ProcessingConfig.removeSetting(EXECUTABLES)


def executable(module: Module) -> Path:
    return find_executable(module.name, module.version, ProcessingConfig.getSetting(EXECUTABLES) or "", ADVICE)
