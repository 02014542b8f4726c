"""How both wrappers find an executable and check its version."""

import sys
from pathlib import Path

import pytest
from support import REPOSITORY

sys.path.insert(0, str(REPOSITORY / "qgis_plugin"))

from landslip.bridge import Failure  # noqa: E402
from landslip.bridge.search import find_executable  # noqa: E402


@pytest.fixture(autouse=True)
def nothing_installed(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}/first:{tmp_path}/second")
    monkeypatch.delenv("LANDSLIP_EXECUTABLES", raising=False)


def program(path, says="r.lsmap 2.4.1 (GDAL 3)", mode=0o755):
    path = Path(path).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\necho '{says}'\n")
    path.chmod(mode)
    return path


def complaint(setting=""):
    with pytest.raises(Failure) as failure:
        find_executable("r.lsmap", "2.4.0", setting)
    return str(failure.value)


@pytest.mark.parametrize("folder", ["second", ".local/bin", ".cargo/bin"])
def test_the_search_goes_past_another_version(folder):
    program("first/r-lsmap", "r.lsmap 2.40.0")
    wanted = program(f"{folder}/r-lsmap")
    assert find_executable("r.lsmap", "2.4.0") == wanted


@pytest.mark.parametrize("setting", ["mes outils", "mes outils/r-lsmap", "~/mes outils/r-rfem3d"])
def test_a_setting_names_the_folder_or_any_file_in_it(setting, monkeypatch):
    program("first/r-lsmap")
    program("mes outils/r-rfem3d")
    wanted = program("mes outils/r-lsmap")
    assert find_executable("r.lsmap", "2.4.0", setting) == wanted
    monkeypatch.setenv("LANDSLIP_EXECUTABLES", setting)
    assert find_executable("r.lsmap", "2.4.0") == wanted


def test_a_wrong_setting_does_not_fall_back_on_another_installation(tmp_path):
    program("first/r-lsmap")
    assert f"Looked in: {tmp_path}/typo\n" in complaint("typo")


def test_the_dotted_name_is_never_taken_since_it_may_be_the_addon(tmp_path):
    program("first/r.lsmap")
    assert f"Looked in: {tmp_path}/first, {tmp_path}/second" in complaint()
    assert "make install" in complaint()


@pytest.mark.parametrize(
    "says, mode, fault",
    [
        ("r.lsmap 2.3.9", 0o755, "is version 2.3.9"),
        ("", 0o755, "is another program"),
        ("r.lsmap 2.4.0", 0o644, "cannot be started"),
    ],
)
def test_an_unfit_executable_is_named_with_its_fault(says, mode, fault):
    assert f"{program('first/r-lsmap', says, mode)} {fault}" in complaint()
