"""Landslip's Processing provider for QGIS."""


def classFactory(interface: object) -> object:
    # Imported only now, so that `bridge` can be used where there is no QGIS.
    from .plugin import Plugin

    return Plugin()
