"""The time of a million matrix elements beside that of their kernel, and the memory of events."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import weylamp

PROCESS = "ud_mu_gamma"
POINTS = 1_000_000
ROUNDS = 7
SAMPLE = {"sqrt_s": 189, "cut": "E(a) > 0.1", "precision": 0.01, "threads": 2}


def kernel_seconds() -> float:
    """For as many points, by the command's own benchmark."""
    line = [sys.executable, "-m", "weylamp", "bench", PROCESS, "--kernel-only", "--json"]
    return float(json.loads(subprocess.check_output(line))["ns_per_point"]) * POINTS / 1e9


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def speed() -> None:
    events = weylamp.generate(PROCESS, events=POINTS, weighted=True, **SAMPLE)
    momenta = events.momenta[events.status != 2].reshape(POINTS, -1, 4)
    process = weylamp.Process(PROCESS)
    timers = {
        "kernel": kernel_seconds,
        "msq": lambda: seconds(lambda: process.msq(momenta, threads=1)),
        "msq_by_helicity": lambda: seconds(lambda: process.msq_by_helicity(momenta, threads=1)),
    }
    rounds = [{name: timer() for name, timer in timers.items()} for _ in range(ROUNDS)]
    medians = {name: statistics.median(one[name] for one in rounds) for name in timers}
    for name, median in medians.items():
        print(f"{name:16} {median:6.2f} s  {median / medians['kernel']:5.2f} times the kernel")


def peak_megabytes(statement: str) -> float:
    """Of a new interpreter, on Linux."""
    script = f"import weylamp; {statement}; print(open('/proc/self/status').read())"
    status = subprocess.check_output([sys.executable, "-c", script], text=True)
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def memory() -> None:
    for call, millions in [("generate", 1), ("generate_chunks", 1), ("generate_chunks", 4), ("generate_chunks", 16)]:
        made = f"weylamp.{call}({PROCESS!r}, events={millions}e6, weighted=True, **{SAMPLE})"
        statement = made if call == "generate" else f"all({made})"
        print(f"{call:16} {millions:2} million events  {peak_megabytes(statement):4.0f} MB")


if __name__ == "__main__":
    speed()
    memory()
