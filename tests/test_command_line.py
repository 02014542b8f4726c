"""The calling conventions, and what derives from the declarations."""

import json
import os
import pty
import re
import subprocess
from contextlib import suppress
from xml.etree import ElementTree

import pytest
from support import BIN, SOIL, Module, lsmap

MODULES = [Module(path.name.replace("-", ".")) for path in sorted(BIN.glob("r-*")) if path.suffix != ".d"]
each_module = pytest.mark.parametrize("module", MODULES, ids=lambda module: module.name)


def offered(module):
    options = json.loads(module.call("--generate=json").stdout)["module"]["options"]
    return [option for option in options if option["section"] != "Hidden"]


@each_module
def test_every_option_is_in_the_help_the_manual_the_xml_and_the_completions(module):
    keys = [option["key"] for option in offered(module)]
    assert len(set(keys)) == len(keys) and all(re.fullmatch("[a-z][a-z0-9_]*", key) for key in keys)
    roff = module.call("--generate=man").stdout
    manual = subprocess.run(
        ["man", "--warnings", "-l", "-"], input=roff, capture_output=True, text=True, env={"LC_ALL": "C.UTF-8"}
    )
    assert manual.stderr == ""
    task = ElementTree.fromstring(module.call("--interface-description").stdout)
    assert task.get("name") == module.name
    described = {parameter.get("name") for parameter in task.iter("parameter")}
    twins = {f"{option['key']}_vector" for option in offered(module) if option["kind"] == "layer"}
    assert described == set(keys) | twins
    help_text, completions = module.call("--help").stdout, module.call("--generate=bash").stdout
    for key in keys:
        assert f" {key}=" in help_text and f" {key}=" in manual.stdout and f"--{key}" in completions


def test_bash_completes_choices():
    script = lsmap.call("--generate=bash").stdout
    function = re.search(r"complete -F (\S+)", script)[1]
    script += (
        f"\nCOMP_WORDS=(r.lsmap --slope_method c); COMP_CWORD=2; {function} r.lsmap c --slope_method; echo $COMPREPLY"
    )
    assert subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout == "central\n"


@each_module
def test_version_and_an_empty_call(module):
    assert re.fullmatch(rf"{module.name} \d+\.\d+\.\d+ \(GDAL .+\)\n", module.call("--version").stdout)
    assert "--help" in module.refusal(code=2)


def test_dashed_options_and_values_with_an_equals_sign(dem):
    os.rename(dem, "a=b.tif")
    dashed = [word for key, value in SOIL.items() for word in (f"--{key}", str(value))]
    first = lsmap.run("--elevation", "a=b.tif", "--nprocs", "-1", *dashed)
    assert first["fos"] == lsmap.run(elevation="a=b.tif", **SOIL)["fos"]
    assert (first["module"], first["outputs"], first["warnings"]) == ("r.lsmap", {}, []) and first["seconds"] > 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["dem.tif"], "key=value"),
        (["elevation=b.tif"], "more than once"),
        (["--overwrit"], "'overwrite'"),
        (["--mask"], "missing"),
    ],
)
def test_malformed_calls(dem, words, cause):
    assert cause in lsmap.refusal(*words, elevation=dem, **SOIL, code=2)


def test_the_plain_summary_gives_the_area_in_each_class(dem):
    assert re.search(r"2 medium \(1.2 < FoS < 1.7\) +0.01 km² +100.0 %", lsmap.call(elevation=dem, **SOIL).stdout)


@pytest.mark.parametrize(
    ("flags", "level", "lines"),
    [([], "2", 1), (["--quiet"], "3", 0), ([], "0", 0), (["--verbose"], "0", 2), ([], "3", 2)],
)
def test_verbosity(dem, flags, level, lines):
    result = lsmap.call(*flags, env={"GRASS_VERBOSE": level}, elevation=dem, **SOIL)
    assert len(result.stderr.splitlines()) == lines and "Factor of safety" in result.stdout


def test_messages_for_a_host(dem):
    gui = {"GRASS_MESSAGE_FORMAT": "gui"}
    lines = lsmap.call(env=gui, elevation=dem, **SOIL, harvest=1).stderr.split("\n")
    tags = [re.match(r"GRASS_INFO_([A-Z]+)(: 100|\(\d+,\d\))", line)[1] for line in lines if line]
    assert tags == ["WARNING", "END", "MESSAGE", "END", "PERCENT"]
    assert re.match(r"\nGRASS_INFO_ERROR\(\d+,1\): elevation=none", lsmap.call(env=gui, elevation="none").stderr)


def test_a_terminal_gets_a_bar_with_the_time_left(dem):
    screen, terminal = pty.openpty()
    subprocess.run(
        lsmap.command(elevation=dem, **SOIL), stderr=terminal, env={**os.environ, "TERM": "xterm"}, check=True
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"100%" in shown and b"left" in shown


def test_a_closed_pipe_is_a_normal_end():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run(lsmap.command("--help"), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, b"")
