"""The fixed parts of the generated files."""

from pathlib import Path
from string import Template


def fill(template: str, **values: str) -> str:
    text = (Path(__file__).parent / "templates" / f"{template}.in").read_text(encoding="utf-8")
    return Template(text).safe_substitute(values)
