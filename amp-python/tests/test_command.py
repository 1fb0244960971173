"""The `weylamp` command of the wheel."""

import subprocess
import sys
from importlib import metadata

from conftest import INSTALLED, command, run

import weylamp

MAIN_JOB = "xsec 'e+ e- > u d~ mu- vm~ a' --sqrt-s 189 --params jk99 --cut 'E(a) > 0.1' --precision 0.01"


def test_the_main_job_has_the_same_digits_everywhere():
    expected, installed = command(MAIN_JOB), command(MAIN_JOB, INSTALLED)
    result = weylamp.xsec("e+ e- > u d~ mu- vm~ a", sqrt_s=189, params="jk99", cut="E(a) > 0.1", precision=0.01)
    assert installed | {"seconds": 0} == expected | {"seconds": 0}
    for field in ["sigma_fb", "error_fb", "points", "notes"]:
        assert getattr(result, field) == expected[field]


def test_it_has_the_catalogue():
    listed = command("list", INSTALLED)
    assert listed == command("list")
    assert "ud_mu_gamma" in [row["name"] for row in listed]


def test_it_knows_its_name_and_its_exit_status():
    refused = run("xsec no_such --sqrt-s 100", INSTALLED)
    assert refused.returncode == 2
    assert "`weylamp list`" in refused.stderr
    assert run("--no-such-option", INSTALLED).returncode == 2
    assert run("xsec --help", INSTALLED).stdout == run("xsec --help").stdout


def test_one_version():
    printed = subprocess.check_output([sys.executable, "-m", "weylamp", "--version"], text=True)
    assert printed.split() == ["weylamp", weylamp.__version__]
    assert metadata.version("weylamp") == weylamp.__version__


def test_the_wheel_is_for_any_later_python():
    assert "Tag: cp310-abi3-" in metadata.distribution("weylamp").read_text("WHEEL")
