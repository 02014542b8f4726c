"""Turns a module's declared options into Processing parameters."""

from __future__ import annotations

import re
from collections.abc import Iterator

from qgis.core import (
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from . import enums
from .bridge.declaration import Kind, Module, Option

# A spin box rounds to 6 decimals and stops at 1e9 unless it is told otherwise.
DECIMALS = 12
LARGEST = 1e15
FILE_FORMATS = re.compile(r"\.(html|vt[kiu]|csv|json)\b|\b(HTML|VTK|CSV|JSON)\b")


def offered(module: Module) -> list[Option]:
    """The form of the summary is not the user's choice here: the figures are read from JSON."""
    options = [option for section in module.sections().values() for option in section if option.key != "format"]
    # QGIS folds no output away, so those of a first run at least come first.
    return sorted(options, key=lambda option: not option.basic)


def definitions(option: Option) -> Iterator[QgsProcessingParameterDefinition]:
    parameter = (destination if option.kind.is_output else source if option.kind.is_input else setting)(option)
    yield finished(parameter, help_of(option), option.basic)
    if option.kind is Kind.LAYER:
        label = f"{option.heading}, as a vector layer"
        twin = QgsProcessingParameterFeatureSource(option.vector_key, label, [enums.GEOMETRY], optional=True)
        yield finished(twin, f"Use it in place of '{option.label}' to get the choice of selected features only.", False)


def finished(parameter: QgsProcessingParameterDefinition, help: str, basic: bool) -> QgsProcessingParameterDefinition:
    parameter.setHelp(help)
    if not basic:
        parameter.setFlags(parameter.flags() | enums.ADVANCED)
    return parameter


def help_of(option: Option) -> str:
    sentences = [
        "A number, or a distribution such as normal:mean:sd or uniform:min:max." if option.kind is Kind.VALUE else "",
        option.help,
        "Commas part the items of a list." if option.multiple and not option.kind.is_input else "",
    ]
    return " ".join(filter(None, sentences))


def source(option: Option) -> QgsProcessingParameterDefinition:
    # A required layer may come through its twin; the executable checks that one of the two is there.
    optional = not option.required or option.kind is Kind.LAYER
    # A dialog has no headings to tell a parameter's raster from its single value.
    is_twin_of_value = option.section == "Rasters" and option.kind is Kind.RASTER
    names = option.key, f"{option.heading}, as a raster" if is_twin_of_value else option.heading
    if option.kind is Kind.LAYER:
        return QgsProcessingParameterMapLayer(*names, optional=optional, types=[enums.RASTER, enums.GEOMETRY])
    if option.multiple:
        layer_type = {Kind.RASTER: enums.RASTER, Kind.TABLE: enums.TABLE, Kind.FILE: enums.FILE}[option.kind]
        return QgsProcessingParameterMultipleLayers(*names, layer_type, optional=optional)
    if option.kind is Kind.RASTER:
        return QgsProcessingParameterRasterLayer(*names, optional=optional)
    if option.kind is Kind.TABLE:
        return QgsProcessingParameterFeatureSource(*names, [enums.TABLE], optional=optional)
    return QgsProcessingParameterFile(*names, optional=optional)


def destination(option: Option) -> QgsProcessingParameterDefinition:
    names = option.key, option.heading
    when = {"optional": not option.required, "createByDefault": option.basic}
    if option.kind is Kind.RASTER_OUTPUT:
        return QgsProcessingParameterRasterDestination(*names, **when)
    if option.kind is Kind.VECTOR_OUTPUT:
        return QgsProcessingParameterVectorDestination(*names, enums.POLYGON, **when)
    if option.kind is Kind.FOLDER_OUTPUT:
        return QgsProcessingParameterFolderDestination(*names, **when)
    return QgsProcessingParameterFileDestination(*names, file_filter(option), **when)


def file_filter(option: Option) -> str:
    """It also gives a temporary file its extension. The format is the one that the option's words name."""
    named = FILE_FORMATS.search(f"{option.help} {option.label}")
    extension = "csv" if option.kind is Kind.TABLE_OUTPUT else named and (named[1] or named[2]).lower()
    return f"{extension.upper()} files (*.{extension})" if extension else ""


def setting(option: Option) -> QgsProcessingParameterDefinition:
    names, optional = (option.key, option.heading), not option.required
    if option.kind is Kind.TEXT:
        # Left empty, so that a name which is typed can be told from one that is only assumed.
        label = f"{option.heading} (default: {option.default})" if option.default else option.heading
        return QgsProcessingParameterString(option.key, label, optional=optional)
    if option.multiple or option.kind is Kind.VALUE:
        return QgsProcessingParameterString(*names, option.default, optional=optional)
    if option.kind is Kind.CHOICE:
        return QgsProcessingParameterEnum(
            *names, list(option.choices), defaultValue=option.default, optional=optional, usesStaticStrings=True
        )
    return number(option)


def number(option: Option) -> QgsProcessingParameterNumber:
    is_whole = option.kind is Kind.INTEGER
    default = None if option.default is None else (int if is_whole else float)(option.default)
    number_type = enums.INTEGER if is_whole else enums.DOUBLE
    parameter = QgsProcessingParameterNumber(option.key, option.heading, number_type, default, not option.required)
    if not is_whole:
        parameter.setMetadata({"widget_wrapper": {"decimals": DECIMALS}})
        parameter.setMaximum(LARGEST)
    if option.minimum is not None:
        parameter.setMinimum(option.minimum)
    if option.maximum is not None:
        parameter.setMaximum(option.maximum)
    return parameter
