"""A module's whole manual as one HTML page, made without either host. QGIS's Help button opens it."""

from __future__ import annotations

from html import escape

from landslip.bridge.declaration import Module, Option

from . import template


def page(module: Module, manual: str) -> str:
    lines = []
    for section, options in module.sections().items():
        lines += [f"<h3>{escape(section)}</h3>", "<dl>", *map(definition, options), "</dl>"]
    return template.fill(
        "page.html",
        name=module.name,
        version=module.version,
        description=escape(module.description),
        keywords=escape(", ".join(module.keywords)),
        options="\n".join(lines),
        manual=manual.rstrip(),
    )


def definition(option: Option) -> str:
    sentences = [
        f"{option.heading}.",
        option.help,
        f"One of {', '.join(option.choices)}." if option.choices else "",
        f"Default: {option.default}." if option.default else "",
        "Required." if option.required else "",
    ]
    keys = " or ".join(f"<b>{key}</b>" for key in option.keys)
    return f"<dt>{keys}</dt><dd>{escape(' '.join(filter(None, sentences)))}</dd>"
