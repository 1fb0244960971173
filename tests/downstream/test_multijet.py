"""Samples of `--merge` through Pythia's CKKW-L merging."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pyhepmc
import pytest

Z_JETS = "'p p > e+ e-' 'p p > e+ e- j' 'p p > e+ e- j j QED=2' --sqrt-s 13000 --cut 'm(e+, e-) > 60'"
HADRONS = "'e+ e- > j j' 'e+ e- > j j j' 'e+ e- > j j j j' --sqrt-s 91.2"
# Neither changes a merging weight, and they take most of Pythia's time.
PARTONS_ONLY = "--pythia 'HadronLevel:all = off' --pythia 'PartonLevel:MPI = off'"


@pytest.fixture(autouse=True)
def this_python(monkeypatch):
    monkeypatch.setenv("WEYLAMP_PYTHON", sys.executable)


def merged(weylamp, lines, scale, events, options=PARTONS_ONLY):
    result = weylamp(
        f"generate {lines} --merge {scale} --events {events} --precision 0.01 --shower {options} --force -o jets.hepmc"
    )
    shower = result["shower"]
    assert shower["events"] + shower["vetoed"] + shower["dropped"] == events
    assert shower["vetoed"] > 0 and shower["dropped"] <= 0.01 * events
    return result


@pytest.mark.parametrize(("lines", "scale"), [(Z_JETS, 20), (HADRONS, 5)])
def test_doubling_the_scale_hardly_moves_the_merged_cross_section(weylamp, lines, scale):
    low, high = (merged(weylamp, lines, own, 4000) for own in [scale, 2 * scale])
    # The plain sum of the multiplicities counts jets twice, and the more the lower the scale is.
    assert low["sigma_fb"] > 1.1 * high["sigma_fb"]
    assert low["shower"]["sigma_fb"] == pytest.approx(high["shower"]["sigma_fb"], rel=0.1)
    assert low["shower"]["error_fb"] < 0.025 * low["shower"]["sigma_fb"]


def test_the_file_has_the_merging_weights_and_their_cross_section(weylamp):
    result = merged(weylamp, f"{Z_JETS} --variations scale", 20, 100, options="")
    assert result["shower"]["warnings"] == []
    with pyhepmc.open("jets.hepmc") as file:
        events = list(file)
    assert len(events) == result["shower"]["events"]
    weights = [event.weights[0] for event in events]
    assert len(set(weights)) > 1 and min(weights) > 0
    assert sum(weights) / 100 * result["sigma_fb"] == pytest.approx(result["shower"]["sigma_fb"])
    assert 1000 * events[-1].cross_section.xsec(0) == pytest.approx(result["shower"]["sigma_fb"], rel=0.1)


@pytest.mark.parametrize(
    "lines",
    [
        "'p p > t t~, t > b e+ ve' 'p p > t t~ j, t > b e+ ve' --sqrt-s 13000",
        "'p p > t t~' 'p p > t t~ j' --sqrt-s 13000",
        "'p p > e+ e- h' 'p p > e+ e- h j' --sqrt-s 13000 --cut 'm(e+, e-) > 60'",
        "'p p > l+ vl' 'p p > l+ vl j' --sqrt-s 13000",
        "'p p > w+' 'p p > w-' 'p p > w+ j' 'p p > w- j' --sqrt-s 13000",
        "'p p~ > z, z > e+ e-' 'p p~ > z j, z > e+ e-' --sqrt-s 1960",
        "'p p > j j' 'p p > j j j' --sqrt-s 13000 --cut 'pt(j[2]) > 100'",
        "'e- e+ > j j' 'e- e+ > j j j' --sqrt-s 240",
        "'mu+ mu- > j j' 'mu+ mu- > j j j' --sqrt-s 240",
    ],
)
def test_other_core_processes_stay_near_their_own_cross_section(weylamp, lines):
    result = merged(weylamp, lines, 30, 300)
    counts = [len(term["process"].split(",")[0].split()) for term in result["terms"]]
    core = sum(term["sigma_fb"] for term, count in zip(result["terms"], counts, strict=True) if count == min(counts))
    assert 0.8 < result["shower"]["sigma_fb"] / core < 1.5


def test_a_script_prints_the_merged_cross_section(weylamp):
    lines = "generate p p > e+ e-\nadd process p p > e+ e- j\noutput zj\nlaunch\nshower=Pythia8\n"
    Path("zj.mg5").write_text(lines + "set nevents 50\nset xqcut 15\nset mmll 60\nset use_syst F\n")
    binary = Path(__file__).parents[2] / os.environ["WEYLAMP"]
    printed = subprocess.check_output([binary, "run", "zj.mg5"], text=True)
    kept, vetoed = re.search(r"(\d+) events showered in .*; merging vetoed (\d+), and leaves", printed).groups()
    assert int(kept) + int(vetoed) == 50
