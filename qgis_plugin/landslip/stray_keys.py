"""Keys that are no parameter of an algorithm. QGIS passes them on without a word."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

# Lower, and a key that a script passes for its own ends would count as a slip.
LIKENESS = 0.75


def find(given: Iterable[str], known: list[str]) -> dict[str, str | None]:
    """Each unknown key, with the known one that it is probably a slip for."""
    return {key: nearest(key, known) for key in given if key not in known}


def nearest(key: str, known: list[str]) -> str | None:
    return next(iter(get_close_matches(key.lower(), known, n=1, cutoff=LIKENESS)), None)
