"""python3 -m generate FOLDER EXECUTABLE...: writes man pages, GRASS addons and the QGIS plugin's data in FOLDER."""

from __future__ import annotations

import sys
from pathlib import Path

from landslip.bridge import Failure
from landslip.bridge.declaration import Module
from landslip.bridge.process import output_of

from . import grass_addon, manual_page, template


def generate(root: Path, executable: str) -> None:
    declaration, manual, man_page = (output_of([executable, f"--generate={what}"]) for what in ("json", "html", "man"))
    module = Module.parse(declaration)
    addon, plugin = root / "grass_wrappers" / module.name, root / "qgis_plugin" / "landslip"
    files = {
        root / "man" / f"{module.name}.1": man_page,
        addon / "Makefile": template.fill("addon.mk", name=module.name),
        addon / f"{module.name}.py": grass_addon.script(module),
        addon / f"{module.name}.html": grass_addon.manual(manual),
        plugin / "metadata.txt": template.fill("metadata.txt", version=module.version),
        plugin / "modules" / f"{module.name}.json": declaration,
        plugin / "modules" / f"{module.name}.html": manual_page.page(module, manual),
    }
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
    (addon / f"{module.name}.py").chmod(0o755)
    # g.extension copies one folder and follows its links, so each addon installs on its own too.
    library = addon / "landslip_grass"
    if not library.is_symlink():
        library.symlink_to("../landslip_grass")


if __name__ == "__main__":
    try:
        for path in sys.argv[2:]:
            generate(Path(sys.argv[1]), path)
    except Failure as failure:
        sys.exit(f"ERROR: {failure}")
