"""`--shower` and `shower` with Pythia itself, and with modules that fail in its place."""

import gzip
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pyhepmc
import pytest

ZH = "generate 'e+ e- > z h, z > mu+ mu-' --sqrt-s 240 --precision 0.05 --events 10"


@pytest.fixture(autouse=True)
def this_python(monkeypatch):
    monkeypatch.setenv("WEYLAMP_PYTHON", sys.executable)


@pytest.fixture
def command(weylamp):
    return lambda line: [Path(__file__).parents[2] / os.environ["WEYLAMP"], *shlex.split(line)]


def failure(command):
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    return finished.returncode, finished.stderr


def read(name):
    with pyhepmc.open(name) as file:
        return list(file)


def total(particles):
    return np.sum([list(own.momentum) for own in particles], axis=0)


def assert_is_whole(event):
    final = [own for own in event.particles if own.status == 1]
    assert [beam.status for beam in event.beams] == [4, 4]
    assert total(final) == pytest.approx(total(event.beams), abs=1e-3)
    assert all((own.end_vertex is None) == (own.status == 1) for own in event.particles)
    assert all(mother.id < own.id for own in event.particles for mother in own.parents)
    for own in event.particles:
        if own.status == 2 and len(own.end_vertex.particles_in) == 1:
            assert total(own.children) == pytest.approx(list(own.momentum), abs=1e-3)


def test_protons_keep_their_weights_and_partons(weylamp):
    line = "generate 'p p > e+ ve j' --sqrt-s 13000 --precision 0.05 --cut 'pt(j) > 30' --variations scale --events 15"
    line += " --scale-f 50 --weighted"
    result = weylamp(f"{line} --shower -o 'a b.hepmc.gz'")
    weylamp(f"{line} -o hard.hepmc")
    assert result["shower"] | {"file": 0} == {
        "file": 0,
        "events": 15,
        "dropped": 0,
        "vetoed": 0,
        "sigma_fb": result["sigma_fb"],
        "error_fb": result["error_fb"],
        "warnings": [],
    }
    showered, hard = read("a b.hepmc.gz"), read("hard.hepmc")
    for ours, before in zip(showered, hard, strict=True):
        assert_is_whole(ours)
        assert len(ours.particles) > 100
        assert ours.weights == before.weights
        assert ours.weight_names == before.weight_names
        for name in ["x1", "x2", "xf1", "xf2", "scale", "parton_id1", "parton_id2", "pdf_id1"]:
            assert getattr(ours.pdf_info, name) == getattr(before.pdf_info, name)
        for name, kind in [("alphaQCD", float), ("mu_r", float), ("signal_process_id", int)]:
            assert ours.attributes[name].astype(kind) == before.attributes[name].astype(kind)
    for weight in [0, 3]:
        assert showered[-1].cross_section.xsec(weight) == pytest.approx(hard[-1].cross_section.xsec(weight))
    # Strange hadrons fly for centimetres.
    assert max(vertex.position.length() for event in showered for vertex in event.vertices) > 10


def test_the_seed_follows_the_events(weylamp, command):
    weylamp(f"{ZH} --isr --shower -o zh.lhe")
    for event in read("zh.hepmc"):
        assert_is_whole(event)
    weylamp("shower zh.lhe -o again.hepmc.gz")
    assert gzip.decompress(Path("again.hepmc.gz").read_bytes()) == Path("zh.hepmc").read_bytes()
    weylamp("shower zh.lhe -o other.hepmc --seed 2")
    sizes = [[len(event.particles) for event in read(name)] for name in ["zh.hepmc", "other.hepmc"]]
    assert sizes[0] != sizes[1]
    status, message = failure(command("merge zh.hepmc other.hepmc -o both.hepmc"))
    assert status == 2 and "showered" in message


def test_settings_apply_and_a_wrong_one_is_refused_before_the_run(weylamp, command):
    status, message = failure(command(f"{ZH} --shower --pythia 'HadronLevel:al = off' -o zh.lhe"))
    assert status == 2 and "`HadronLevel:al = off`" in message
    assert os.listdir() == []
    # Pythia's import must not run this.
    Path("python").mkdir()
    Path("python/stray.py").write_text("open('ran', 'w')")
    weylamp(f"{ZH} --shower --pythia '25:onMode = off' --pythia '25:onIfMatch = 22 22' -o zh.lhe")
    assert not Path("ran").exists()
    for event in read("zh.hepmc"):
        higgs = [own for own in event.particles if own.pid == 25][-1]
        assert [own.pid for own in higgs.children] == [22, 22]


def test_dropped_events_leave_the_cross_section(weylamp):
    result = weylamp("generate 'e+ e- > b b~' --sqrt-s 14 --isr --set mass.b=4 --events 300 --shower -o b.lhe")
    shower = result["shower"]
    assert shower["dropped"] > 0 and shower["events"] + shower["dropped"] == 300
    assert shower["sigma_fb"] == pytest.approx(result["sigma_fb"] * shower["events"] / 300)
    assert any("could not complete" in note for note in result["notes"])


def test_a_decay_keeps_its_weights(weylamp):
    line = "generate 'h > b b~ g' --cut 'E(g) > 5' --events 8 --precision 0.05 --weighted --reweight mass.t=170"
    weylamp(f"{line} --shower -o h.lhe")
    weylamp(f"{line} -o hard.hepmc")
    for ours, before in zip(read("h.hepmc"), read("hard.hepmc"), strict=True):
        assert [(own.pid, own.status) for own in ours.beams] == [(25, 4)]
        assert total(own for own in ours.particles if own.status == 1) == pytest.approx(total(ours.beams), abs=1e-3)
        assert ours.weights == before.weights


def stand_in(monkeypatch, statement):
    """A module in Pythia's place, which takes all settings and does this for its first event."""
    Path("modules").mkdir()
    Path("modules/pythia8mc.py").write_text(
        "import os, time\n"
        "class Pythia:\n"
        "    def __init__(self, *_): self.settings = self\n"
        "    def __getattr__(self, name): return lambda *_: 1\n"
        f"    def next(self): {statement}\n"
    )
    monkeypatch.setenv("PYTHONPATH", "modules")


def test_a_crash_loses_nothing(command, monkeypatch):
    stand_in(monkeypatch, "print('last words', flush=True); os.abort()")
    status, message = failure(command(f"{ZH} --shower -o zh.hepmc"))
    assert status == 1
    assert all(part in message for part in ["SIGABRT", "last words", "weylamp shower zh.lhe -o zh.hepmc"])
    assert sorted(os.listdir()) == ["modules", "zh.lhe", "zh.lhe.cmnd"]


def test_ctrl_c_loses_nothing(weylamp, command, monkeypatch):
    stand_in(monkeypatch, "open('started', 'w'); time.sleep(60)")
    run = subprocess.Popen(command(f"{ZH} --shower -o zh.hepmc"), stderr=subprocess.PIPE, text=True, process_group=0)
    while not Path("started").exists():
        assert run.poll() is None
        time.sleep(0.02)
    os.killpg(run.pid, signal.SIGINT)
    assert "weylamp shower zh.lhe -o zh.hepmc" in run.communicate()[1]
    assert not Path("zh.hepmc").exists()
    monkeypatch.delenv("PYTHONPATH")
    assert weylamp("shower zh.lhe")["events"] == 10
