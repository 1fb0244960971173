"""Notes, warnings, progress, the GIL and Ctrl-C."""

import logging
import os
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import numpy as np
import pytest
from conftest import INSTALLED, ROOT, command

import weylamp

FOREIGN = ROOT / "tests/data/cards/foreign-block.dat"
#: In seconds. This ends a test that hangs, and measures nothing.
TIMEOUT = 300
POINT = [[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]


@pytest.mark.parametrize(
    "call",
    [
        lambda: weylamp.Process("zh", params=FOREIGN),
        lambda: weylamp.xsec("zh", sqrt_s=240, params=FOREIGN),
        lambda: weylamp.generate("zh", sqrt_s=240, events=1, params=FOREIGN),
        lambda: weylamp.width("h > b b~", params=FOREIGN),
    ],
)
def test_a_warning_is_a_python_warning_at_the_users_line(call, capfd):
    with pytest.warns(weylamp.WeylampWarning, match="block DIM6") as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]
    assert "DIM6" not in capfd.readouterr().err


def test_a_warning_that_is_an_error_stops_the_run():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(weylamp.WeylampWarning):
            weylamp.xsec("w_pair", sqrt_s=240, params=FOREIGN, precision=1e-8, max_points=1e15)


def test_notes_are_logged(caplog):
    result = weylamp.xsec("e+ e- > mu+ mu-", sqrt_s=91.2)
    assert [(record.name, record.levelno) for record in caplog.records] == [("weylamp", logging.INFO)]
    assert caplog.messages == result.notes == command("xsec 'e+ e- > mu+ mu-' --sqrt-s 91.2")["notes"]


@pytest.mark.parametrize(("level", "is_shown"), [("NOTSET", True), ("WARNING", False)])
def test_without_a_handler_notes_go_to_stderr(level, is_shown):
    script = f"import logging; logging.getLogger('weylamp').setLevel('{level}')\n"
    script += "import weylamp; weylamp.Process('e+ e- > mu+ mu-')"
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert finished.stderr.startswith("note: e+ e- > mu+ mu- is the process") == is_shown
    assert finished.stdout == ""


@pytest.mark.parametrize("name", ["msq", "xsec"])
def test_other_threads_run_meanwhile(name):
    process = weylamp.Process("e+ e- > mu+ mu-", massless=["e", "mu"])
    momenta = np.tile(np.array(POINT, float), (1_000_000, 1, 1))
    call = {"msq": lambda: process.msq(momenta), "xsec": lambda: weylamp.xsec("ud_mu", sqrt_s=189, precision=3e-3)}
    started, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: started.wait() and ran.set())
    interval = sys.getswitchinterval()
    # The other thread then gets the GIL only if this one gives it up.
    sys.setswitchinterval(TIMEOUT)
    try:
        other.start()
        started.set()
        call[name]()
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()


def interrupt(arguments, stage, environment=None):
    """Runs a program on a terminal, and presses Ctrl-C once it shows the progress of a stage."""
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminal of this kind")
    ours, theirs = os.openpty()
    with subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=theirs,
        text=True,
        env=os.environ | {"TERM": "xterm"} | (environment or {}),
        # A shell starts its background jobs with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as child:
        os.close(theirs)
        watchdog = threading.Timer(TIMEOUT, child.kill)
        watchdog.start()
        try:
            shown = b""
            while b"%" not in shown.partition(stage.encode())[2]:
                shown += os.read(ours, 1024)
            child.send_signal(signal.SIGINT)
            printed, _ = child.communicate()
        finally:
            watchdog.cancel()
            child.kill()
            os.close(ours)
    return child.returncode, printed


#: After Ctrl-C the module goes on working, and no thread of the run is left.
SCRIPT = """
import time, numpy, psutil, weylamp
threads = psutil.Process().num_threads()
try:
    {call}
except KeyboardInterrupt as interruption:
    while psutil.Process().num_threads() > threads:
        time.sleep(0.01)
    print(interruption.__context__, weylamp.Process("zh").pdg)
"""
ENDLESS = {"sqrt_s": 240, "max_points": 1e15}


@pytest.mark.parametrize(
    ("call", "stage"),
    [
        (f"weylamp.xsec('w_pair', precision=1e-8, **{ENDLESS})", "integrating"),
        ("weylamp.width('t > b mu+ vm', precision=1e-7)", "integrating"),
        (f"weylamp.generate('zh', events=1e12, output='zh.lhe.gz', checkpoint_every=1e4, **{ENDLESS})", "generating"),
        (f"all(weylamp.generate_chunks('zh', events=1e12, chunk_size=1e6, **{ENDLESS}))", "generating"),
    ],
)
def test_ctrl_c_stops_a_run(call, stage):
    assert interrupt([sys.executable, "-c", SCRIPT.format(call=call)], stage) == (0, "None (-11, 11, 23, 25)\n")
    assert not any(Path().iterdir())


def test_ctrl_c_stops_matrix_elements():
    # The interpreter is slow. If it ran to the end, the last point would be refused.
    call = "events = weylamp.generate('mu_mu_bb', sqrt_s=240, cut='m(l, l) > 20', events=1, precision=0.3); "
    call += "momenta = numpy.tile(events.momenta[events.status != 2], (2_000_000, 1, 1)); momenta[-1] = 0; "
    call += "weylamp.Process('mu_mu_bb').msq(momenta)"
    outcome = interrupt([sys.executable, "-c", SCRIPT.format(call=call)], "evaluating", {"WEYLAMP_SIMD": "plain"})
    assert outcome == (0, "None (-11, 11, 23, 25)\n")


def test_ctrl_c_ends_the_command():
    line = "xsec w_pair --sqrt-s 240 --precision 1e-8 --max-points 1e15"
    assert interrupt([INSTALLED, *line.split()], "integrating") == (-signal.SIGINT, "")
