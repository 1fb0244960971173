"""Long-lived particles fly as far as their widths say, in Pythia and in HepMC3."""

from pathlib import Path

import pyhepmc
import pylhe
import pytest
from test_pythia import NO_HADRONS, accepted, assert_mean, entries, start

DATA = Path(__file__).parents[1] / "data"
EVENTS = 400
#: ħc in GeV mm.
HBAR_C = 1.973269804e-13
WIDTH = 6.8e-13
X, Y = 32, 9000005
NESTED = "'e+ e- > x z, (x > y a, y > mu+ mu-)' --narrow"
#: Pythia has a model of its own for each but the last of a kind.
VECTORS, SCALARS, FERMIONS = [32, 55, 9900023, 9000001], [54, 35, 9000002], [9900012, 9900014, 9900016, 9000003]
NEUTRAL = {
    "vector": 'vertex "e- e+ x" { left: 1e-7, right: 1e-7 }',
    "scalar": 'vertex "e- e+ x" { left: 1e-7, right: 1e-7 }',
    "fermion": 'vertex "x ve~ z" { left: 1e-7 }',
}
#: For each kind of particle: its production, and its decay.
CASES = [
    *[(f"vector x {{ pdg: {code}", NEUTRAL["vector"], code, "x z", "x > e+ e-") for code in VECTORS],
    *[(f"scalar x {{ pdg: {code}", NEUTRAL["scalar"], code, "x z", "x > e+ e-") for code in SCALARS],
    *[(f"fermion x {{ pdg: {code}", NEUTRAL["fermion"], code, "x ve~", "x > ve mu+ mu-") for code in FERMIONS],
    ("vector x { charge: 1, pdg: 34", 'vertex "e+ ve x~" { left: 1e-7 }', 34, "x w-", "x > e+ ve"),
]


def generate(weylamp, line, output="events.lhe", model=DATA / "long-lived.txt"):
    options = f"--declarations {model} --model LongLived --sqrt-s 240 --precision 0.02 --events {EVENTS}"
    weylamp(f"generate {line} {options} -o {output}")


def written(code, file="events.lhe"):
    events = pylhe.LHEFile.fromfile(file).events
    return [particle.lifetime for event in events for particle in event.particles if particle.id == code]


def last_copy(event, code):
    return [particle for particle in entries(event) if particle.id() == code][-1]


def flight(event, code):
    """The proper time from where a particle is made to where each of its products is."""
    parent = last_copy(event, code)
    (end,) = {event[k].tProd() for k in parent.daughterList()}
    return (end - parent.tProd()) * parent.m() / parent.e()


@pytest.mark.parametrize("decays", [True, False])
@pytest.mark.parametrize(("particle", "vertex", "code", "production", "decay"), CASES, ids=[c[2] for c in CASES])
def test_pythia_has_the_lifetime_of_the_file(weylamp, particle, vertex, code, production, decay, decays):
    Path("model.txt").write_text(f"model LongLived {{ {particle}, mass: 50, width: {WIDTH} }} {vertex} }}")
    generate(
        weylamp, f"'e+ e- > {production}, {decay}' --narrow" if decays else f"'e+ e- > {production}'", model="model.txt"
    )
    pythia = start(NO_HADRONS)
    assert pythia.particleData.tau0(code) == pytest.approx(HBAR_C / WIDTH)
    times = []
    for _ in accepted(pythia):
        assert last_copy(pythia.event, code).isFinal() != decays
        times.append(flight(pythia.event, code) if decays else last_copy(pythia.event, code).tau())
    assert times == pytest.approx(written(code), rel=1e-6)
    assert_mean(times, HBAR_C / WIDTH)


def test_nested_flights_add_up_alike_in_pythia_and_hepmc(weylamp):
    generate(weylamp, NESTED)
    generate(weylamp, NESTED, "events.hepmc")
    pythia = start("PartonLevel:all = off")
    with pyhepmc.open("events.hepmc") as file:
        for _, event, *times in zip(accepted(pythia), file, written(X), written(Y), strict=True):
            assert event.length_unit == pyhepmc.Units.MM
            for code, time in zip([X, Y], times, strict=True):
                (particle,) = (particle for particle in event.particles if particle.pid == code)
                assert particle.attributes["lifetime"].astype(float) == time
                theirs = last_copy(pythia.process, code)
                end = [theirs.xDec(), theirs.yDec(), theirs.zDec(), theirs.tDec()]
                assert list(particle.end_vertex.position) == pytest.approx(end, rel=1e-9)
            assert list(event.beams[0].end_vertex.position) == [0, 0, 0, 0]


def test_pythia_still_gives_final_taus_their_lifetime(weylamp):
    generate(weylamp, "'e+ e- > x z, z > ta+ ta-'")
    pythia = start()
    assert_mean([flight(pythia.event, 15) for _ in accepted(pythia)], pythia.particleData.tau0(15))


def test_taus_with_a_width_keep_the_lifetimes_of_the_file(weylamp):
    """One decays in the line, and Pythia decays the other."""
    line = "'e+ e- > ta+ ta-, ta- > vt e- ve~' --narrow --set width.ta=2.267e-12"
    weylamp(f"generate {line} --sqrt-s 91.2 --precision 0.02 --events {EVENTS} -o events.lhe")
    pythia = start()
    times = [flight(pythia.event, code) for _ in accepted(pythia) for code in [15, -15]]
    assert times[::2] + times[1::2] == pytest.approx(written(15) + written(-15), rel=1e-6)
    assert_mean(times, 0.08703)


def test_events_of_the_second_release_fly_once_they_are_merged(weylamp):
    weylamp(f"merge {DATA}/second-release/old.lhe -o events.lhe")
    pythia = start()
    assert_mean([flight(pythia.event, X) for _ in accepted(pythia)], HBAR_C / WIDTH)
