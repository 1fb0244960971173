"""Tests of the installed wheel. It is compared with the binary that WEYLAMP names, or else with its own command."""

import json
import os
import shlex
import subprocess
import sysconfig
from pathlib import Path

import pytest

INSTALLED = Path(sysconfig.get_path("scripts")) / f"weylamp{sysconfig.get_config_var('EXE')}"
REFERENCE = Path(os.environ.get("WEYLAMP", INSTALLED)).absolute()
ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WEYLAMP_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setenv("MPLBACKEND", "agg")


def run(line, program=REFERENCE):
    # `shlex` would take the backslashes in a path of Windows for escapes.
    words = shlex.split(line.replace(os.sep, "/"))
    return subprocess.run([program, *words], capture_output=True, encoding="utf-8", check=False)


def command(line, program=REFERENCE):
    """The JSON of a command line."""
    finished = run(f"{line} --json", program)
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


def refusal(line):
    """The message with which the command refuses a line."""
    finished = run(line)
    assert finished.returncode == 2
    return finished.stderr.split("error: ", 1)[1].split("\n\n")[0].rstrip()
