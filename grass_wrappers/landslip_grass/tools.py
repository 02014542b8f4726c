"""Calls GRASS's own modules, and shows messages as they do."""

from __future__ import annotations

from collections.abc import Mapping

import grass.script as gs

from .bridge.aliases import Aliases
from .bridge.process import Listener, output_of


class Warnings(Listener):
    """For the steps around the model, whose progress would only confuse."""

    def warning(self, text: str) -> None:
        gs.warning(text)


class Messages(Listener):
    """For the executable, which already keeps to the session's verbosity."""

    def __init__(self, aliases: Aliases) -> None:
        self.aliases = aliases

    def progress(self, percent: int) -> None:
        gs.percent(percent, 100, 1)

    def note(self, text: str) -> None:
        gs.message(self.aliases.in_text(text))

    def warning(self, text: str) -> None:
        gs.warning(self.aliases.in_text(text))


def tool(module: str, *flags: str, environment: Mapping[str, str] | None = None, **options: object) -> str:
    """The stdout of a GRASS module. Its error becomes a Failure."""
    words = [f"{key}={value}" for key, value in options.items()]
    return output_of([module, *flags, *words, "--quiet"], Warnings(), environment)


def facts(module: str, *flags: str, **options: str) -> dict[str, str]:
    """The key=value lines that a GRASS module prints."""
    lines = (line.partition("=") for line in tool(module, *flags, environment=None, **options).splitlines())
    return {key: value.strip('"') for key, _, value in lines}


def full_name(name: str, element: str, mapset: str | None = None) -> str:
    """name@mapset of a "raster" or "vector" map; empty if there is none. The mapset "." is the current one."""
    if not is_legal(name.partition("@")[0]):
        return ""
    return str(gs.find_file(name, element={"raster": "cell"}.get(element, element), mapset=mapset)["fullname"] or "")


def is_legal(name: str) -> bool:
    """Whether GRASS allows the name for a raster map."""
    return name[:1] not in ("", ".") and all("!" <= letter <= "~" and letter not in "/\"'@,=*" for letter in name)
