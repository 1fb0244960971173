"""Pythia showers and hadronises each file with the card that stands beside it."""

import math
import re
import statistics
from pathlib import Path

import pytest
import pythia8mc

EVENTS = 2000
NO_HADRONS = "HadronLevel:all = off"
UP_PAIR = "'e+ e- > u u~'"


def start(*changes, file="events.lhe"):
    pythia = pythia8mc.Pythia("", False)
    assert pythia.readFile(f"{file}.cmnd")
    for change in ["Print:quiet = on", *changes]:
        assert pythia.readString(change)
    assert pythia.init()
    return pythia


def accepted(pythia):
    """Goes through the file, and yields for each event that Pythia accepts."""
    while True:
        if pythia.next():
            yield
        elif pythia.infoPython().atEndOfFile():
            return


def entries(event):
    return [event[k] for k in range(event.size())]


def assert_mean(values, expected):
    """Within four standard deviations."""
    error = statistics.stdev(values) / math.sqrt(len(values))
    print(f"{statistics.fmean(values):.3f} ± {error:.3f} for {expected:.3f}")
    assert statistics.fmean(values) == pytest.approx(expected, abs=4 * error)


def showered_mass(event, code):
    """The mass of all partons that come from the last copy of a resonance."""
    last = [event[k] for k in range(event.size()) if event[k].id() == code][-1]
    total = pythia8mc.Vec4()
    for k in set(last.daughterListRecursive()):
        if event[k].isFinalPartonLevel():
            total += event[k].p()
    return total.mCalc()


@pytest.mark.parametrize(
    "options",
    [
        "ud_mu --sqrt-s 189",
        "ud_mu_gamma --sqrt-s 189 --cut 'E(a) > 0.1'",
        # Without the cut, one event in a thousand has two pairs that are both too light for hadrons.
        "four_quarks --sqrt-s 189 --cut 'm(q, q) > 1'",
        "mu_mu_bb --sqrt-s 240",
        "ud_mu cs_mu ud_tau --sqrt-s 189 --isr",
        "w_pair --sqrt-s 189 --isr",
        "single_top --sqrt-s 500",
        # The cut keeps out pairs too light for hadrons, so that only the spread is under test.
        "mu_mu_bb --collider fcc-zh --cut 'm(b, b~) > 11'",
        "ud_mu --beam-energies 250,50 --spread 3%",
    ],
)
def test_shower(weylamp, options):
    result = weylamp(f"generate {options} --precision 0.005 --events {EVENTS} -o events.lhe")
    pythia = start()
    showered = 0
    for _ in range(EVENTS):
        if pythia.next():
            showered += 1
            for resonance in entries(pythia.process):
                if resonance.idAbs() == 24:
                    assert showered_mass(pythia.event, resonance.id()) == pytest.approx(resonance.m(), abs=1e-5)
    assert showered >= 0.999 * EVENTS
    assert pythia.infoPython().sigmaGen() * 1e12 == pytest.approx(result["sigma_fb"], rel=2e-3)


def test_a_merged_and_compressed_file(weylamp):
    for job in [1, 2]:
        weylamp(f"generate ud_tau --collider fcc-zh --precision 0.02 --events 100 --job {job}/2 -o {job}.lhe")
    weylamp("merge 1.lhe 2.lhe -o all.lhe.gz")
    assert len(list(accepted(start(file="all.lhe.gz")))) == 200


@pytest.mark.parametrize(("polarisation", "helicity"), [("1,-1", -1), ("-1,1", 1)])
@pytest.mark.parametrize("beams", ["--sqrt-s 240", "--sqrt-s 240 --isr", "--sqrt-s 91.2"])
def test_taus_decay_with_their_polarisation(weylamp, beams, polarisation, helicity):
    """A forward tau- has the helicity of the electron. In tau > pi nu, the pion's share of the energy is
    r + (1 - r) x with r = (m_pi / m_tau)^2, and x has the density 1 + P (2x - 1), whose mean is 1/2 + P/6.
    The tau+ has the opposite helicity, and the same spectrum."""
    cuts = "--cut 'cos_theta(ta-) < -0.8' --cut 'm(ta+, ta-) > 80'"
    setup = f"'e+ e- > ta+ ta-' {beams} --polarisation={polarisation} {cuts}"
    weylamp(f"generate {setup} --events {EVENTS} -o events.lhe")
    pythia = start("15:onMode = off", "15:onIfMatch = 16 211")
    polarisations, helicities = [], []
    for _ in accepted(pythia):
        helicities += [tau.pol() for tau in entries(pythia.process) if tau.id() == 15]
        for pion in entries(pythia.event):
            mother = pythia.event[pion.mother1()]
            # A photon of the shower can make a further pair of taus.
            is_hard = pythia.event[mother.iTopCopyId()].statusAbs() == 23
            if pion.idAbs() == 211 and mother.idAbs() == 15 and is_hard:
                r = (pion.m() / mother.m()) ** 2
                x = (pion.e() / mother.e() - r) / (1 - r)
                polarisations.append(6 * x - 3)
    assert len(polarisations) == 2 * EVENTS
    assert helicity * statistics.fmean(helicities) > 0.7
    assert_mean(polarisations, statistics.fmean(helicities))


def share_that_radiates(code):
    """Of the leptons, those with a photon of more than 1 GeV from their shower."""
    pythia = start(NO_HADRONS)
    radiated = []
    for _ in accepted(pythia):
        event = entries(pythia.event)
        emitters = [event[p.mother1()] for p in event if p.id() == 22 and p.statusAbs() == 51 and p.e() > 1]
        radiated += [any(emitter.id() == sign * code for emitter in emitters) for sign in [1, -1]]
    return radiated


def test_bhabha_electrons_radiate(weylamp):
    setup = "'e+ e- > e+ e-' --sqrt-s 240 --cut 'abs(cos_theta(l)) < 0.95'"
    weylamp(f"generate {setup} --events {EVENTS} -o events.lhe")
    # The mean number of photons with an energy share x above 1/120, to leading logarithms:
    # (alpha / 2 pi) int dx (1 + (1 - x)^2) / x [ln(s / m^2) - 1].
    logarithm = math.log((240 / 0.000511) ** 2) - 1
    photons = logarithm / (137 * math.pi) * (math.log(120) - 0.75)
    assert_mean(share_that_radiates(11), 1 - math.exp(-photons))


def test_the_photons_of_the_beams_make_no_pairs(weylamp):
    weylamp(f"generate muon_pair --sqrt-s 240 --isr --cut 'm(l, l) > 20' --events {EVENTS} -o events.lhe")
    pythia = start()
    assert {p.idAbs() for _ in accepted(pythia) for p in entries(pythia.event) if p.isFinal()} == {13, 22}


def hardest_emissions(code):
    """For each event, the greatest p_T at which the shower made this boson, and the scales in the file."""
    pythia = start(NO_HADRONS)
    with open("events.lhe") as file:
        texts = file.read().split("<event>")[1:]
    for _, text in zip(accepted(pythia), texts, strict=True):
        emissions = [p.scale() for p in entries(pythia.event) if p.id() == code and p.statusAbs() == 51]
        yield max(emissions, default=0), [float(scale) for scale in re.findall(r'pt_start_\d+="(.*?)"', text)]


@pytest.mark.parametrize("sqrt_s", [91.2, 240])
def test_the_shower_stays_below_the_gluon_of_the_matrix_element(weylamp, sqrt_s):
    """At the lower energy the partons are daughters of a Z, and at the higher of the beams."""
    setup = f"{UP_PAIR} 'e+ e- > u u~ g' --sqrt-s {sqrt_s} --cut 'm(q, g) > 15'"
    weylamp(f"generate {setup} --events 1000 -o events.lhe")
    events = list(hardest_emissions(21))
    shares = [pt / min(scales) for pt, scales in events if scales]
    assert len(shares) > 100
    assert 0.95 < max(shares) <= 1
    # Quark pairs alone radiate up to their kinematic limit.
    assert max(pt for pt, scales in events if not scales) > 0.35 * sqrt_s


def test_a_photon_limits_the_muon_and_not_the_quarks(weylamp):
    weylamp("generate ud_mu_gamma --sqrt-s 189 --cut 'E(a) > 0.1' --precision 0.01 --events 500 -o events.lhe")
    assert statistics.median(pt for pt, scales in hardest_emissions(21) if scales and min(scales) < 1) > 3
    weylamp("generate muon_pair_gamma --sqrt-s 91.2 --cut 'pt(a) > 1' --events 1000 -o events.lhe --force")
    assert 0.5 < max(pt / min(scales) for pt, scales in hardest_emissions(22) if scales) <= 1


def test_the_warning_counts_the_events_that_pythia_drops(weylamp):
    line = f"generate {UP_PAIR} --sqrt-s 240 --isr --precision 0.01 --events 500 -o events.lhe --force"
    (warning,) = [note for note in weylamp(line)["notes"] if "Pythia" in note]
    dropped = 500 - len(list(accepted(start())))
    print(warning, dropped)
    assert dropped > 0
    assert int(re.search(r"drop about (\d+)", warning)[1]) == pytest.approx(dropped, rel=0.05)
    assert not any("Pythia" in note for note in weylamp(f"{line} --cut 'm(u, u~) > 1'")["notes"])
    assert len(list(accepted(start()))) == 500


def test_a_final_w_decays_without_its_spin_as_the_warning_says(weylamp):
    result = weylamp(f"generate w_pair --sqrt-s 200 --precision 0.01 --events {EVENTS} -o events.lhe")
    assert any("W without its spin" in note for note in result["notes"])
    pythia = start("PartonLevel:all = off")
    cosines = []
    for _ in accepted(pythia):
        for w in entries(pythia.process):
            if w.idAbs() == 24 and w.pol() == 0:
                daughter = pythia.process[w.daughter1()].p()
                daughter.bstback(w.p())
                cosines.append(pythia8mc.costheta(daughter, w.p()))
    # The decay of a longitudinal W goes as sin^2, for which this mean would be 1/5.
    assert_mean([cosine**2 for cosine in cosines], 1 / 3)


def test_the_four_fermion_card_showers(weylamp):
    card = Path(__file__).parents[2] / "examples" / "cards" / "four-fermions.toml"
    result = weylamp(f"run '{card}' --events 500 --precision 0.02 -o events.lhe")
    pythia = start()
    assert sum(1 for _ in accepted(pythia)) == 500
    assert pythia.infoPython().sigmaGen() * 1e12 == pytest.approx(result["sigma_fb"], rel=1e-6)


def test_a_light_pair_beside_a_heavy_one_gets_no_warning(weylamp):
    result = weylamp(f"generate four_quarks --sqrt-s 189 --precision 0.01 --events {EVENTS} -o events.lhe")
    assert not any("will drop" in note for note in result["notes"])
    assert len(list(accepted(start()))) > 0.99 * EVENTS


def test_leptons_that_have_radiated_do_not_radiate_again(weylamp):
    process = "'e+ e- > z z, z > mu+ mu-, z > u u~'"
    weylamp(f"generate {process} --sqrt-s 240 --isr=yfs --improved --fsr --precision 0.01 --events 500 -o events.lhe")
    pythia = start(NO_HADRONS)
    showered = photons = 0
    for _ in accepted(pythia):
        showered += 1
        photons += sum(own.id() == 22 and pythia.process[own.mother1()].id() == 23 for own in entries(pythia.process))
        before, after = (
            next(own.e() for own in entries(record) if own.id() == 13 and own.isFinal())
            for record in (pythia.process, pythia.event)
        )
        assert after == pytest.approx(before, rel=1e-6)
    assert showered == 500
    assert photons > 200


@pytest.mark.parametrize("line", ["h > b b~", "z > u u~ g / h", "h > ta+ ta-"])
def test_the_events_of_a_decay_are_hadronised(weylamp, line):
    cut = "--cut 'E(g) > 5'" if " g " in line else ""
    weylamp(f"generate '{line}' {cut} --events 200 --precision 1e-2 -o events.lhe")
    pythia = start()
    counts = []
    for _ in accepted(pythia):
        finals = [own for own in entries(pythia.event) if own.isFinal()]
        assert sum(own.e() for own in finals) == pytest.approx(pythia.process[1].m(), rel=1e-4)
        assert all(own.colType() == 0 for own in finals)
        counts.append(len(finals))
    assert len(counts) == 200 and min(counts) > 3


def test_a_decay_table_gives_the_branching_ratios(weylamp):
    table = weylamp("width all --precision 1e-2 -o param_card.dat")
    pythia = pythia8mc.Pythia("", False)
    for setting in ["SLHA:file = param_card.dat", "SLHA:minMassSM = 100", "ProcessLevel:all = off"]:
        assert pythia.readString(setting)
    assert pythia.readString("Print:quiet = on") and pythia.init()
    higgs = next(own for own in table["particles"] if own["pdg"] == 25)
    entry = pythia.particleData.particleDataEntryPtr(25)
    assert entry.mWidth() == pytest.approx(higgs["width_gev"])
    ratios = sorted((entry.channel(k).bRatio() for k in range(entry.sizeChannels())), reverse=True)
    assert ratios[:5] == pytest.approx([own["branching"] for own in higgs["channels"][:5]], rel=1e-3)


def test_the_decay_of_a_top_is_showered(weylamp):
    weylamp("generate 't > b u d~' --events 200 --precision 1e-2 -o events.lhe")
    pythia = start()
    partons = [sum(own.isFinal() for own in entries(pythia.event)) for _ in accepted(pythia)]
    assert len(partons) == 200 and statistics.fmean(partons) > 6
