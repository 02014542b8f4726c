"""Tells the options that the user set from those that g.parser filled in with their defaults."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .bridge import Failure
from .bridge.declaration import Module, Option


@dataclass(frozen=True)
class Argument:
    option: Option
    key: str  # the option's key, or its twin's
    text: str

    @property
    def items(self) -> list[str]:
        return self.text.split(",") if self.option.multiple else [self.text]


def given_arguments(module: Module, options: dict[str, str], words: list[str]) -> list[Argument]:
    """An option that is passed at its default can change a run, so a default counts only if it was typed."""
    declared = {key: option for option in module.options for key in option.keys}
    typed = [word.split("=", 1) for word in words if "=" in word]

    def was_typed(key: str, text: str) -> bool:
        return any(
            short == key or short not in options and abbreviates(short, key) and text.startswith(value)
            for short, value in typed
        )

    arguments = []
    for key, text in options.items():
        if not text:
            continue
        if key not in declared:
            raise Failure(f"The executable has no option {key}=. Install it and the addon from the same source.")
        if text != declared[key].default or was_typed(key, text):
            arguments.append(Argument(declared[key], key, text))
    return arguments


def abbreviates(short: str, key: str) -> bool:
    """GRASS lets each word of a key be cut short or left out: soil_col and sc stand for soil_column."""
    return re.match("(?:.*_)?".join(map(re.escape, short.replace("_", ""))), key) is not None
