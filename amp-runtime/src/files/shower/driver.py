"""Runs Pythia 8 for Weylamp, in a process of its own, and sends its events as doubles to the standard output.

The arguments are the Les Houches file, its card, the number of further weights, the seed, and settings.
With no file, it only checks the settings. `driver.rs` reads what is sent: a greeting, and then messages, each of
which starts with its length. An empty one is the last.
"""

import importlib
import os
import signal
import sys
import tempfile
from array import array
from typing import Any, BinaryIO

GREETING = b"\nweylamp driver\n"
NO_PYTHIA, REFUSED = 3, 4
EVENT, DROPPED, OWN_WEIGHTS, VETOED = 1, 2, 3, 4
#: With these, each step of Pythia takes one event of the file, and gives its merging weight apart.
MERGING = ["Check:abortIfVeto = on", "Merging:includeWeightInXsection = off"]


def refuse(reason: str, status: int = REFUSED) -> None:
    print(f"\nweylamp: {reason}", file=sys.stderr, flush=True)
    sys.exit(status)


def module() -> Any:
    """Importing Pythia runs the files in any `python` below the current folder, so that is an empty one meanwhile."""
    home, reason = os.getcwd(), "has no module pythia8mc"
    sys.path = [os.path.abspath(folder) for folder in sys.path]
    with tempfile.TemporaryDirectory() as empty:
        os.chdir(empty)
        try:
            for name in ["pythia8mc", "pythia8"]:
                try:
                    return importlib.import_module(name)
                except ImportError as error:
                    if not (isinstance(error, ModuleNotFoundError) and error.name == name):
                        reason = f"cannot import {name}: {error}"
        finally:
            os.chdir(home)
    refuse(reason, NO_PYTHIA)


def apply(pythia: Any, settings: list[str]) -> None:
    for line in settings:
        if not pythia.readString(line):
            refuse(f"Pythia does not take the setting `{line}`")


def send(pipe: BinaryIO, numbers: list[float]) -> None:
    pipe.write(array("d", [len(numbers), *numbers]).tobytes())


def record(pythia: Any, info: Any, weights: int) -> list[float]:
    """A scale that the event lacks is not a number."""
    numbers = [EVENT, info.mergingWeight(), info.codeSub(), info.eventWeightLHEF]
    numbers += [info.getWeightsDetailedValue(str(number + 1)) for number in range(weights)]
    numbers += [info.scalup(), *map(info.getScalesAttribute, ["muf", "mur", "alphas"])]
    numbers += [info.id1pdf(), info.id2pdf(), info.x1pdf(), info.x2pdf(), info.pdf1(), info.pdf2()]
    event = pythia.event
    # The entry 0 stands for the whole event.
    for at in range(1, event.size()):
        own = event[at]
        mothers = own.motherList()
        numbers += (own.id(), own.statusHepMC(), own.col(), own.acol(), own.e(), own.px(), own.py(), own.pz(), own.m())
        numbers += (own.tProd(), own.xProd(), own.yProd(), own.zProd()) if own.hasVertex() else (0, 0, 0, 0)
        numbers += (len(mothers), *mothers)
    return numbers


def shower(pythia: Any, pipe: BinaryIO, weights: int) -> None:
    # Merging turns on variations that nobody has asked for, so this is read before it starts.
    has_variations, is_merged = map(pythia.flag, ["UncertaintyBands:doVariations", "Merging:doKTMerging"])
    if not pythia.init():
        refuse("Pythia does not start with these events and settings")
    wanted = pythia.mode("Main:numberOfEvents")
    for number in range(wanted if wanted > 0 else sys.maxsize):
        is_done = pythia.next()
        info = pythia.infoPython()
        if not is_done and info.atEndOfFile():
            return
        if number == 0 and (has_variations or (info.nWeights() > 1 and not is_merged)):
            send(pipe, [OWN_WEIGHTS])
        if info.mergingWeight() == 0:
            send(pipe, [VETOED, info.eventWeightLHEF])
        else:
            send(pipe, record(pythia, info, weights) if is_done else [DROPPED, info.eventWeightLHEF])


def main(events: str, card: str, weights: str, seed: str, *settings: str) -> None:
    # Python would only note these signals while Pythia works.
    for name in {"SIGINT", "SIGPIPE"} & set(dir(signal)):
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    # What Pythia prints goes with the errors.
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)
        pythia = module().Pythia("", False)
        pipe.write(GREETING)
        pipe.flush()
        if events:
            apply(pythia, ["Random:setSeed = on", f"Random:seed = {seed}"])
            if not pythia.readFile(card):
                refuse(f"Pythia does not take the card {card}")
            # A line of text could not hold every path.
            pythia.settings.word("Beams:LHEF", events)
            apply(pythia, [*settings, *MERGING])
            shower(pythia, pipe, int(weights))
        else:
            # Only the card declares a model's own particles, whose settings start with their numbers.
            apply(pythia, [line for line in settings if not line.lstrip()[:1].isdigit()])
        send(pipe, [])


if __name__ == "__main__":
    main(*sys.argv[1:])
