"""A module's GRASS script, whose header declares the options to g.parser, and its manual page."""

from __future__ import annotations

import unicodedata

from landslip.bridge.declaration import Kind, Module, Option

from . import template

RASTER, VECTOR = "old,cell,raster", "old,vector,vector"
PROMPTS = {
    Kind.RASTER: RASTER,
    Kind.LAYER: RASTER,
    Kind.TABLE: "old,file,file",
    Kind.FILE: "old,file,file",
    Kind.RASTER_OUTPUT: "new,cell,raster",
    Kind.VECTOR_OUTPUT: "new,vector,vector",
    Kind.TABLE_OUTPUT: "new,file,file",
    Kind.FILE_OUTPUT: "new,file,file",
    Kind.FOLDER_OUTPUT: "new,dir,dir",
}
TYPES = {Kind.NUMBER: "double", Kind.INTEGER: "integer"}
SPELLINGS = {"²": "^2", "³": "^3", "°": " degrees", "×": "x", "·": "*", "−": "-", "–": "-", "≤": "<=", "≥": ">="}


def script(module: Module) -> str:
    lines = block("module", [("description", module.description), *(("keyword", word) for word in module.keywords)])
    rules = []
    for options in module.sections().values():
        for option in options:
            if option.kind is Kind.LAYER:
                lines += option_block(option, option.key, f"{option.heading}, as a raster map", RASTER)
                lines += option_block(option, option.vector_key, f"{option.heading}, as a vector map", VECTOR)
                names = ["exclusive", "required"] if option.required else ["exclusive"]
                rules += [(name, ",".join(option.keys)) for name in names]
            else:
                lines += option_block(option, option.key, option.heading, PROMPTS.get(option.kind, ""))
    lines += block("rules", rules) if rules else []
    return template.fill("addon.py", name=module.name, version=module.version, header="\n".join(lines))


def option_block(option: Option, key: str, label: str, prompt: str) -> list[str]:
    is_value = option.kind is Kind.VALUE
    help = f"A number or a distribution, such as normal:mean:sd. {option.help}" if is_value else option.help
    entries = {
        "key": key,
        "type": TYPES.get(option.kind, "string"),
        "required": "yes" if option.required and option.kind is not Kind.LAYER else "no",
        "multiple": "yes" if option.multiple else "no",
        "key_desc": "name" if prompt else "value" if is_value else "",
        "options": allowed_values(option),
        "answer": option.default or "",
        "label": label if help else "",
        "description": help or label,
        "gisprompt": prompt,
        "guisection": option.section,
    }
    return block("option", [(name, text) for name, text in entries.items() if text])


def allowed_values(option: Option) -> str:
    """A range that is open at one end is left to the executable."""
    if option.minimum is not None and option.maximum is not None:
        return f"{option.minimum:.15g}-{option.maximum:.15g}"
    return ",".join(option.choices)


def block(kind: str, entries: list[tuple[str, str]]) -> list[str]:
    return [f"# %{kind}", *(f"# % {name}: {in_ascii(text)}" for name, text in entries), "# %end"]


def in_ascii(text: str) -> str:
    """GRASS takes a header to be in the encoding of the user's locale, and only ASCII suits them all."""

    def spelt(letter: str) -> str:
        plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        return SPELLINGS.get(letter) or plain or unicodedata.name(letter, "?").split()[-1].lower()

    return " ".join("".join(map(spelt, text)).split())


def manual(fragment: str) -> str:
    """GRASS puts the name, keywords and options in front of it when the addon is installed."""
    for section, paragraph in ("NOTES", "notes.html"), ("SEE ALSO", "see_also.html"):
        heading = f"<h2>{section}</h2>\n"
        fragment = fragment.replace(heading, heading + template.fill(paragraph))
    return template.fill("addon.html", manual=fragment.encode("ascii", "xmlcharrefreplace").decode().rstrip())
