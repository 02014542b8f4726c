"""The files that come with the plugin. With its own declarations, models open even where no executable is."""

from __future__ import annotations

import re
from html import escape
from pathlib import Path

from .bridge.declaration import Module

FOLDER = Path(__file__).absolute().parent
ICON = str(FOLDER / "icon.svg")


def modules() -> list[Module]:
    return [Module.parse(path.read_text(encoding="utf-8")) for path in sorted(FOLDER.glob("modules/*.json"))]


def manual(module: Module) -> Path:
    return FOLDER / "modules" / f"{module.name}.html"


def introduction(module: Module) -> str:
    """For the narrow panel beside a dialog: the manual's first two paragraphs, one a line as QGIS wants them."""
    description = manual(module).read_text(encoding="utf-8").partition("<h2>DESCRIPTION</h2>")[2].partition("<h2>")[0]
    paragraphs = [" ".join(text.split()) for text in re.findall("<p>(.*?)</p>", description, re.DOTALL)[:2]]
    # A last sentence that ends in a colon leads to a table or a formula, which is left out.
    paragraphs = [re.sub(r"(^|(?<=\.) )((?!\. ).)*:$", "", text) for text in paragraphs]
    return "\n".join([escape(module.description), *filter(None, paragraphs), "<b>Help</b> opens the whole manual."])
