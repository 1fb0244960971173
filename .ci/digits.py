"""Compares two builds of the command, which must print the same numbers and write the same events.

The second build must also run machine code of the given level: its interpreter would give those digits too.
"""

import argparse
import itertools
import json
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

DATA = Path(__file__).absolute().parents[1] / "tests/data"
#: A kernel this large runs in stages, which loop over the spin states of the last photon.
LOOPING = "e+ e- > u d~ mu- vm~ a a / h"
#: Matrix elements must have the same bits. But the sampler and the couplings of complex masses call the C library,
#: whose `hypot` rounds differently on x86-64 and AArch64. Those results may differ by this share.
ROUNDING = 1e-9
NUMBER = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d+)?")


@dataclass
class Case:
    title: str
    command: str
    process: str
    options: str
    #: The options that choose the model, which `bench` needs too.
    model: str = ""
    #: The event file that it writes.
    output: str = ""
    tolerance: float = ROUNDING


def points(title: str, process: str, reference: str, tolerance: float = 0) -> Case:
    """The squared matrix elements, summed and by helicity, at the points of a reference file."""
    file = DATA / f"matrix-elements/{reference}.json"
    parameters = DATA / f"parameters/{file.stem.split('.')[1]}.toml"
    options = shlex.join(["--points", str(file), "--params", str(parameters), "--helicities"])
    return Case(title, "eval", process, options, tolerance=tolerance)


SHORT = [
    points("matrix elements of the macro", "ud_mu_gamma", "ep_em_to_u_dx_mum_vmx_a.fixed"),
    points("matrix elements compiled at run time", "g g > t t~ g", "g_g_to_t_tx_g.onshell"),
    points("matrix elements of a looping kernel", LOOPING, "ep_em_to_u_dx_mum_vmx_a_a.fixed"),
    Case("a cross section", "xsec", "e- e+ > ta- ta+", "--sqrt-s 91.2 --precision 0.05"),
    Case("events", "generate", "zh", "--sqrt-s 240 --precision 0.05 --events 100", output="zh.lhe"),
]
FULL = [
    *SHORT,
    points("identical fermions", "e+ e- > e+ e- e+ e-", "ep_em_to_ep_em_ep_em.fixed"),
    points("complex masses", "e+ e- > b b~ u d~ mu- vm~", "ep_em_to_b_bx_u_dx_mum_vmx.complex", ROUNDING),
    Case("the README's job", "xsec", "ud_mu_gamma", "--sqrt-s 189 --params jk99 --cut 'E(a) > 0.1' --precision 0.01"),
    Case(
        "radiating beams and leptons",
        "generate",
        "e+ e- > mu+ mu-",
        "--sqrt-s 91.2 --isr=yfs --fsr --spread 0.1% --improved --precision 0.01 --events 1000",
        output="muons.hepmc",
    ),
    Case(
        "protons, with a scale band",
        "generate",
        "p p > t t~",
        "--sqrt-s 13600 --variations scale --precision 0.01 --events 1000",
        output="tops.lhe",
    ),
    Case("a UFO model and a decay chain", "xsec", "e+ e- > z h, z > mu+ mu-", "--sqrt-s 240", "--model mg5_sm"),
]


@dataclass
class Build:
    program: list[str]
    folder: Path

    def run(self, *words: str) -> str:
        environment = os.environ | {"WEYLAMP_CACHE": str(self.folder / "cache")}
        line = [*self.program, *words]
        finished = subprocess.run(line, cwd=self.folder, env=environment, capture_output=True, check=False)
        if finished.returncode:
            sys.exit(f"{shlex.join(line)} ended with {finished.returncode}\n{finished.stderr.decode()}")
        return finished.stdout.decode()

    def lines(self, case: Case) -> list[str]:
        """All that it prints and writes, but for its time. JSON has every bit of a number."""
        words = [case.command, case.process, *shlex.split(f"{case.options} {case.model}"), "--json"]
        printed = self.run(*words, *(["-o", case.output] if case.output else [])).splitlines()
        written = (self.folder / case.output).read_text().splitlines() if case.output else []
        return [line for line in printed if '"seconds"' not in line] + written

    def level(self, case: Case) -> str:
        """The level of the kernel that the case runs."""
        options = "--sqrt-s 1000 --kernel-only --seconds 0.01 --json"
        process = case.process.replace("p p", "g g")
        return str(json.loads(self.run("bench", process, *shlex.split(f"{options} {case.model}")))["simd"])


def difference(ours: str, theirs: str) -> float:
    """The largest relative one between the numbers of two lines. It is infinite if anything else differs."""
    if NUMBER.sub("#", ours).split() != NUMBER.sub("#", theirs).split():
        return math.inf
    pairs = zip(map(float, NUMBER.findall(ours)), map(float, NUMBER.findall(theirs)), strict=True)
    return max((abs(a - b) / max(abs(a), abs(b)) for a, b in pairs if a != b), default=0)


def compare(case: Case, ours: Build, theirs: Build, level: str) -> bool:
    start = time.monotonic()
    expected, found, ran = ours.lines(case), theirs.lines(case), theirs.level(case)
    numbers = sum(len(NUMBER.findall(line)) for line in expected)
    worst, *lines = max((difference(a, b), a, b) for a, b in itertools.zip_longest(expected, found, fillvalue="(end)"))
    if ran != level:
        verdict = f"FAILED, since it ran {ran} and not {level}"
    elif not numbers or worst > case.tolerance:
        verdict = "\n".join([f"FAILED, with {numbers} numbers that differ by up to {worst:.0e}:", *lines])
    else:
        verdict = f"{ran} gives {numbers} numbers " + (f"within {worst:.0e}" if worst else "with the same digits")
    print(f"{case.title} ({time.monotonic() - start:.0f} s): {verdict}", flush=True)
    return not verdict.startswith("FAILED")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="leave out the slow cases")
    parser.add_argument("--simd", required=True, help="the level that the second build must run")
    parser.add_argument("ours", type=Path, help="the first build")
    parser.add_argument("theirs", nargs="+", help="the words that start the second, with absolute paths")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        ours, theirs = Build([str(given.ours.absolute())], Path(first)), Build(given.theirs, Path(second))
        if ours.run("code", LOOPING, "--simd", "neon").split().count("ret") < 2:
            sys.exit(f"{LOOPING} has only one stage; choose a larger process")
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            cases = SHORT if given.short else FULL
            outcomes = list(pool.map(lambda case: compare(case, ours, theirs, given.simd), cases))
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
