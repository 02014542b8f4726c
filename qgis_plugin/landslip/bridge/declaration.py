"""A module's options and summary figures, as its executable prints them with --generate=json."""

from __future__ import annotations

import json
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any

from . import Failure


class Kind(Enum):
    RASTER = "raster"
    LAYER = "layer"  # a raster or a vector
    TABLE = "table"
    FILE = "file"
    RASTER_OUTPUT = "raster_output"
    VECTOR_OUTPUT = "vector_output"
    TABLE_OUTPUT = "table_output"
    FILE_OUTPUT = "file_output"
    FOLDER_OUTPUT = "folder_output"
    NUMBER = "number"
    INTEGER = "integer"
    VALUE = "value"  # a number or a distribution
    CHOICE = "choice"
    TEXT = "text"

    @property
    def is_input(self) -> bool:
        return self in (Kind.RASTER, Kind.LAYER, Kind.TABLE, Kind.FILE)

    @property
    def is_output(self) -> bool:
        return self.value.endswith("_output")


@dataclass(frozen=True)
class Option:
    key: str
    kind: Kind
    section: str
    label: str
    help: str = ""
    unit: str = ""
    default: str | None = None
    required: bool = False
    multiple: bool = False
    basic: bool = False
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None

    @classmethod
    def parse(cls, entry: dict[str, Any]) -> Option:
        try:
            kind = Kind(entry["kind"])
        except ValueError:
            raise Failure(f"{entry['key']}= is of the kind '{entry['kind']}', which no wrapper knows") from None
        limits = entry.get("range", {})
        known = {field.name: entry[field.name] for field in fields(cls) if field.name in entry}
        known.update(kind=kind, choices=tuple(entry.get("choices", ())))
        return cls(**known, minimum=limits.get("min"), maximum=limits.get("max"))

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def vector_key(self) -> str:
        """The twin of a layer option, which takes only vectors."""
        return f"{self.key}_vector"

    @property
    def keys(self) -> list[str]:
        return [self.key, self.vector_key] if self.kind is Kind.LAYER else [self.key]


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    pointer: str

    def find(self, summary: Any) -> float | None:
        """Follows the JSON pointer. None if this run has no such figure."""
        try:
            for step in self.pointer.split("/")[1:]:
                name = step.replace("~1", "/").replace("~0", "~")
                summary = summary[int(name) if isinstance(summary, list) else name]
        except (LookupError, TypeError, ValueError):
            return None
        return summary if isinstance(summary, (int, float)) else None


@dataclass(frozen=True)
class Module:
    name: str
    version: str
    title: str
    description: str
    keywords: list[str]
    options: list[Option]  # without the hidden ones
    figures: list[Figure]

    @classmethod
    def parse(cls, text: str) -> Module:
        whole = json.loads(text)
        module = whole["module"]
        return cls(
            name=module["name"],
            version=whole["version"],
            title=module["title"],
            description=module["description"],
            keywords=module["keywords"],
            options=[Option.parse(entry) for entry in module["options"] if entry["section"] != "Hidden"],
            figures=[Figure(entry["key"], entry["label"], entry["pointer"]) for entry in module["figures"]],
        )

    def sections(self) -> dict[str, list[Option]]:
        """The options by section, in the order in which a study is set up."""
        first, last = ["Terrain", "Units", "Values", "Rasters"], ["Model", "Outputs", "Run"]
        others = [option.section for option in self.options if option.section not in first + last]
        groups: dict[str, list[Option]] = {section: [] for section in first + others + last}
        for option in self.options:
            groups[option.section].append(option)
        return {section: options for section, options in groups.items() if options}
