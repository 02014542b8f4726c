"""Finds a module's executable, of a version that fits the wrapper."""

from __future__ import annotations

import os
from pathlib import Path

from . import Failure
from .process import output_of

VARIABLE = "LANDSLIP_EXECUTABLES"


def find_executable(module: str, version: str, setting: str = "", advice: str = "") -> Path:
    """`setting` is the executables' folder or a file in it. `advice` says where the host keeps that setting."""
    # Never the dotted name: in a GRASS session that is the wrapper itself.
    name = module.replace(".", "-") + (".exe" if os.name == "nt" else "")
    chosen = setting or os.environ.get(VARIABLE, "")
    folders = [folder_of(Path(chosen).expanduser())] if chosen else usual_folders()
    faults = []
    for path in (folder / name for folder in folders if os.path.isfile(folder / name)):
        try:
            check_version(path, module, version)
        except Failure as fault:
            faults.append(str(fault))
        else:
            return path
    lines = [
        f"The executable {name} of Landslip {series(version)} was not found.",
        *faults,
        f"Looked in: {', '.join(map(str, folders))}",
        "Install it with 'make install' in Landslip's source folder, or name the folder that holds it "
        + (advice or f"in the environment variable {VARIABLE}."),
    ]
    raise Failure("\n".join(lines))


def folder_of(path: Path) -> Path:
    return (path.parent if os.path.isfile(path) else path).absolute()


def usual_folders() -> list[Path]:
    installations = [folder for folder in Path(__file__).resolve().parents if folder.match("share/landslip")]
    own = [folder.parents[1] / "bin" for folder in installations]
    on_path = [Path(folder).absolute() for folder in os.get_exec_path() if folder]
    # A program that is started from the desktop often lacks these two on its PATH.
    personal = [Path.home() / ".local" / "bin", Path.home() / ".cargo" / "bin"]
    return list(dict.fromkeys(own + on_path + personal))


def check_version(path: Path, module: str, version: str) -> None:
    words = output_of([str(path), "--version"]).split()
    if len(words) < 2 or words[0] != module:
        raise Failure(f"{path} is another program.")
    if series(words[1]) != series(version):
        raise Failure(f"{path} is version {words[1]}.")


def series(version: str) -> str:
    """0.1 for 0.1.3. Releases of one series have the same options."""
    return ".".join(version.split(".")[:2])
