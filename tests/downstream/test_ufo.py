"""Pythia learns a model's own particles from the card, or from the file alone."""

import statistics
from pathlib import Path

import pytest
import pythia8mc
from test_pythia import accepted, entries, start

EXOTIC = Path(__file__).parents[1] / "data/ufo/exotic"
EVENTS = 300


def generate(weylamp, line, options=""):
    return weylamp(
        f"generate '{line}' --model {EXOTIC} --sqrt-s 400 --precision 1e-2 --events {EVENTS} -o events.lhe {options}"
    )


@pytest.mark.parametrize(
    ("line", "options", "stable"),
    [
        ("e+ e- > n1 n2, (n2 > e- er+, er+ > e+ n1)", "--set W2=auto --set WSe=auto --isr", [1000022] * 2),
        ("e+ e- > n1 n2, n2 > e- er+", "--narrow", [1000022, -2000011]),
        ("e+ e- > u u~ phi NP=1 QED<=3 ODD=0", "--set cPhotons=1e-3 --cut 'm(u, u~) > 20'", [9000005]),
        ("e+ e- > lq lq~, lq > u e+, lq~ > u~ e-", "--sqrt-s 800 --set width.lq=auto", []),
        ("e+ e- > u u~ g QCD=1 QED=0 X=2 ODD=0", "--cut 'y_durham(j, j) > 0.02' --sqrt-s 1000", []),
    ],
)
def test_new_particles_are_showered_and_stay_as_written(weylamp, line, options, stable):
    generate(weylamp, line, options)
    pythia, count = start(), 0
    for _ in accepted(pythia):
        finals = [particle for particle in entries(pythia.event) if particle.isFinal()]
        assert sorted(particle.id() for particle in finals if particle.idAbs() >= 1000000) == sorted(stable)
        assert sum(particle.chargeType() for particle in finals) == 0
        count += 1
    assert count == EVENTS


def test_a_final_particle_with_colour_is_showered_without_hadrons(weylamp):
    result = generate(weylamp, "e+ e- > lq lq~ X=2 QED<=2 ODD=0", "--sqrt-s 800")
    assert any("no hadron of a final `lq`" in note for note in result["notes"])
    assert sum(1 for _ in accepted(start())) == EVENTS


def test_a_long_lived_particle_flies_before_it_decays(weylamp):
    generate(weylamp, "e+ e- > n1 n2, n2 > e- er+", "--narrow --set W2=1e-15")
    pythia = start()
    times = []
    for _ in accepted(pythia):
        (parent,) = (particle for particle in entries(pythia.process) if particle.id() == 1000023)
        (product,) = (
            particle for particle in entries(pythia.event) if particle.isFinal() and particle.id() == -2000011
        )
        times.append(product.tProd() * parent.m() / parent.e())
    decay_length = 197.327
    assert statistics.fmean(times) == pytest.approx(decay_length, rel=4 / EVENTS**0.5)


def test_the_file_alone_names_its_particles(weylamp):
    generate(weylamp, "e+ e- > h++ e- e-", "--cut 'pt(e-) > 10'")
    pythia = pythia8mc.Pythia("", False)
    for setting in ["Beams:frameType = 4", "Beams:LHEF = events.lhe", "PDF:lepton = off", "Print:quiet = on"]:
        assert pythia.readString(setting)
    assert pythia.init()
    data = pythia.particleData
    assert (data.chargeType(9000006), data.spinType(9000006), data.m0(9000006)) == (6, 1, 300)


def test_an_interference_keeps_its_signs(weylamp):
    cuts = "--cut 'pt(a) > 10' --cut 'm(mu+, mu-) > 100' --cut 'm(mu, a) > 10'"
    result = generate(weylamp, "e+ e- > mu+ mu- a NP=0 ODD=0 X^2==2", f"--set width.x=30 {cuts}")
    pythia = start()
    weights = [pythia.infoPython().weight() for _ in accepted(pythia)]
    assert len(weights) == EVENTS
    assert min(weights) == -max(weights)
    error = statistics.stdev(weights) / EVENTS**0.5
    assert statistics.fmean(weights) == pytest.approx(result["sigma_fb"] * 1e-3, abs=4 * error)
