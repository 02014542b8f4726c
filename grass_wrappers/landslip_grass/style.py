"""Gives a raster map the colours and class labels of the .qml file that the executable wrote beside it."""

from __future__ import annotations

import math
from pathlib import Path
from xml.etree import ElementTree

from .tools import facts, tool
from .workspace import Workspace


def apply(qml: Path, name: str, workspace: Workspace) -> None:
    style = ElementTree.parse(qml)
    classes = [entry.attrib for entry in style.iter("paletteEntry")]
    entries = classes or [entry.attrib for entry in style.iter("item")]
    stops = [(float(entry["value"]), rgb(entry["color"])) for entry in entries]
    rules = [f"{value!r} {colour}" for value, colour in stretched(stops, name)]
    tool("r.colors", map=name, rules=workspace.text_file(rules))
    if classes:
        labels = [f"{int(entry['value'])}\t{one_line(entry['label'])}" for entry in classes]
        tool("r.category", map=name, separator="tab", rules=workspace.text_file(labels))


def stretched(stops: list[tuple[float, str]], name: str) -> list[tuple[float, str]]:
    """QGIS keeps the end colours beyond a ramp, where GRASS would draw white."""
    limits = facts("r.info", "-r", map=name)
    if limits["min"] == "NULL":
        return stops
    lowest, highest = math.floor(float(limits["min"])), math.ceil(float(limits["max"]))
    below = [(lowest, stops[0][1])] if lowest < stops[0][0] else []
    above = [(highest, stops[-1][1])] if highest > stops[-1][0] else []
    return [*below, *stops, *above]


def rgb(colour: str) -> str:
    """178:24:43 for #b2182b."""
    return ":".join(map(str, bytes.fromhex(colour[1:7])))


def one_line(text: str) -> str:
    """A line break or a tab in a label would start a rule of its own."""
    return " ".join(text.split())
