"""Runs the `sh` blocks of the manual. Those of a page are one script, in an empty folder.

A command runs as it is written, unless it needs the network, apt or an optimised build. Such a command is in `REPLACED`,
with what runs in its place. One that is neither there nor `LOCAL` fails the test before anything runs.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from stand_ins import write_downloads

ROOT = Path(__file__).parents[2]
#: The programs that need nothing but the folder.
LOCAL = {"weylamp", "cd", "ln", "sed"}
NOTHING = "true"

#: The crate of `weylamp new` builds without optimisation, which shares the workspace's dependencies and takes a minute.
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
SHARED_PROFILE = [
    "profile.dev.debug=false",
    'profile.dev.package."*".opt-level=0',
    'profile.dev.package."*".overflow-checks=true',
    'profile.dev.package."*".debug-assertions=true',
    "profile.dev.package.amp-runtime.overflow-checks=false",
    "profile.dev.package.amp-runtime.debug-assertions=false",
]
BUILD = ["cargo", "build", "--offline", f"--target-dir={TARGET}", *(f"--config={own}" for own in SHARED_PROFILE)]

#: A pattern for the whole command, and its replacement.
REPLACED = {
    # .ci/run has built, tested and installed these.
    r"cargo run --release -- (.*)": r"weylamp \1",
    r"cargo test --workspace": NOTHING,
    r"cargo install --path \. --locked": NOTHING,
    r"cargo build --release --features mpi": NOTHING,
    r"pip install \. .*": NOTHING,
    r"sudo apt-get install .*": NOTHING,
    # .ci/mpi runs ranks. The later precision counts.
    r"mpirun -n 8 target/release/(weylamp .*)": r"\1 --precision 0.01",
    # The Python of these tests has Pythia.
    r"python3 -m venv venv": NOTHING,
    r"venv/bin/pip install --only-binary pythia8mc pythia8mc": NOTHING,
    r"WEYLAMP_PYTHON=venv/bin/python (.*)": f"WEYLAMP_PYTHON={shlex.quote(sys.executable)}" + r" \1",
    # stand_ins.py has written a small model there.
    r"git clone --depth 1 https://github\.com/SMEFTsim/SMEFTsim": NOTHING,
    r"cargo build --release": shlex.join(BUILD),
}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    return "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()


PAGES = {page.name: page for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]) if commands(page)}


def runnable(command):
    for pattern, replacement in REPLACED.items():
        if found := re.fullmatch(pattern, command):
            return found.expand(replacement)
    assert command.split()[0] in LOCAL, f"`{command}` is neither local nor replaced"
    return command


def run_page(name):
    """Gives all that the script has printed."""
    script = "\n".join(map(runnable, commands(PAGES[name])))
    binary = shlex.quote(str(ROOT / os.environ["WEYLAMP"]))
    preamble = f'set -euo pipefail\nweylamp() {{ {binary} "$@"; }}\n'
    finished = subprocess.run(["bash", "-c", preamble + script], capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def first_sigma(printed):
    return float(re.search(r"^([\d.]+)\(.*\) fb$", printed, re.MULTILINE)[1])


def test_each_replacement_is_needed():
    shown = [command for page in PAGES.values() for command in commands(page)]
    assert [pattern for pattern in REPLACED if not any(re.fullmatch(pattern, command) for command in shown)] == []


@pytest.mark.usefixtures("weylamp")
@pytest.mark.parametrize("name", sorted(PAGES.keys() - {"README.md", "tutorial.md"}))
def test_a_page_runs(name):
    write_downloads()
    printed = run_page(name)
    assert printed or set(map(runnable, commands(PAGES[name]))) == {NOTHING}


@pytest.mark.usefixtures("weylamp")
def test_the_readme_prints_what_it_says():
    assert first_sigma(run_page("README.md")) == pytest.approx(570, rel=0.01)


def test_the_tutorial_and_its_crate(weylamp):
    page = PAGES["tutorial.md"]
    (TARGET / "debug/taus").unlink(missing_ok=True)
    printed = run_page("tutorial.md")
    assert "58 diagrams in diagrams.svg" in printed
    assert first_sigma(printed) == pytest.approx(20.4, rel=0.01)
    assert "1000 events showered" in printed

    assert blocks(page, "rust,no_run") == [Path("taus/src/main.rs").read_text()]
    options = "--sqrt-s 240 --cut 'm(ta+, ta-) > 20' --precision 0.05"
    ours = subprocess.check_output([TARGET / "debug/taus", "xsec", "taus", *shlex.split(options)], text=True)
    expected = weylamp(f"xsec 'e+ e- > ta+ ta- b b~' {options}")
    assert first_sigma(ours) == pytest.approx(expected["sigma_fb"], abs=expected["error_fb"] / 10)
