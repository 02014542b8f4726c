"""The committed files that `make generated` writes."""

import re
from pathlib import Path

from hosts import EXECUTABLES, generate
from support import REPOSITORY

PATTERNS = "man/r.*.1", "grass_wrappers/r.*/*", "qgis_plugin/landslip/modules/*", "qgis_plugin/landslip/metadata.txt"


def contents(root):
    paths = [path for pattern in PATTERNS for path in root.glob(pattern) if path.name != "__pycache__"]
    return {str(path.relative_to(root)): path.readlink() if path.is_symlink() else path.read_bytes() for path in paths}


def test_no_generated_file_is_stale_missing_or_left_over():
    generate(".", EXECUTABLES)
    fresh, committed = contents(Path()), contents(REPOSITORY)
    assert "man/r.lsmap.1" in fresh
    stale = sorted(name for name in {*fresh, *committed} if fresh.get(name) != committed.get(name))
    assert not stale, "run `make generated`"


def test_every_addon_has_a_manual_in_the_form_of_grass():
    pages = list(REPOSITORY.glob("grass_wrappers/r.*/*.html"))
    assert len(pages) == len(EXECUTABLES)
    for page in pages:
        headings = re.findall("^<h2>(.*)</h2>$", page.read_text(encoding="ascii"), re.MULTILINE)
        assert headings == ["DESCRIPTION", "NOTES", "EXAMPLES", "REFERENCES", "SEE ALSO", "AUTHORS"], page.name
