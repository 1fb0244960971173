"""Other programs get each event, weight and cross section back."""

import json
import re
import statistics
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import babyyoda
import pyhepmc
import pylhe
import pytest

RUN = (
    "generate ud_mu ud_tau --collider lep2 --precision 0.01 --events 300"
    " --reweight 'heavy: mass.w=80.6' --reweight width.w=2 --comment '<event> & \\ </header>'"
)


def read_hepmc(path):
    with pyhepmc.open(path) as file:
        return list(file)


@pytest.mark.parametrize("packing", ["", ".gz"])
@pytest.mark.parametrize("options", ["", "--weighted"])
def test_both_formats_hold_the_same_events(weylamp, packing, options):
    result = weylamp(f"{RUN} {options} -o x.lhe{packing}")
    weylamp(f"{RUN} {options} -o x.hepmc{packing}")
    sigma = result["sigma_fb"] / 1000
    file = pylhe.LHEFile.fromfile(f"x.lhe{packing}")
    assert sum(process.xSection for process in file.init.procInfo) == pytest.approx(sigma, rel=1e-12)
    les_houches, hepmc = list(file.events), read_hepmc(f"x.hepmc{packing}")
    assert len(les_houches) == len(hepmc) == 300
    mean = sum(event.eventinfo.weight for event in les_houches) / 300
    assert mean == (pytest.approx(sigma, rel=0.2) if options else 1)
    for number, (ours, theirs) in enumerate(zip(les_houches, hepmc, strict=True)):
        assert theirs.event_number == number
        assert theirs.cross_section.xsec() == pytest.approx(sigma, rel=1e-12)
        assert list(theirs.weight_names) == ["nominal", "heavy", "width.w=2"]
        assert list(theirs.weights) == [ours.eventinfo.weight, ours.weights["1"], ours.weights["2"]]
        final = sorted((p.id, p.px, p.py, p.pz, p.e) for p in ours.particles if p.status == 1)
        assert final == sorted((p.pid, *p.momentum) for p in theirs.particles if p.status == 1)
        for vertex in theirs.vertices:
            for k in range(4):
                inflow = sum(p.momentum[k] for p in vertex.particles_in)
                assert sum(p.momentum[k] for p in vertex.particles_out) == pytest.approx(inflow, abs=1e-9)


def test_a_merged_file_has_the_merged_cross_section(weylamp):
    for ending in ["lhe", "hepmc"]:
        jobs = [weylamp(f"{RUN} --job {job}/4 -o {job}.{ending}") for job in range(4)]
        merged = weylamp(f"merge 0.{ending} 1.{ending} 2.{ending} 3.{ending} -o all.{ending}.gz")
        mean = sum(job["sigma_fb"] * job["points"] for job in jobs) / merged["points"] / 1000
        if ending == "lhe":
            file = pylhe.LHEFile.fromfile("all.lhe.gz")
            found, events = sum(process.xSection for process in file.init.procInfo), list(file.events)
        else:
            events = read_hepmc("all.hepmc.gz")
            found = events[-1].cross_section.xsec()
        assert len(events) == 1200
        assert found == pytest.approx(mean, rel=1e-12)


def test_each_weight_has_its_cross_section(weylamp):
    sigma = weylamp(f"{RUN} -o x.hepmc")["sigma_fb"] / 1000
    events = read_hepmc("x.hepmc")
    for k, name in enumerate(events[-1].weight_names):
        mean = sum(event.weights[k] for event in events) / len(events)
        assert events[-1].cross_section.xsec(name) == pytest.approx(sigma * mean, rel=1e-12)


def test_the_beams_stay_the_same_under_an_energy_spread(weylamp):
    """Rivet stops at an event whose beams differ from those of the first."""
    weylamp("generate muon_pair --beam-energies 120,80 --spread 1% --isr --precision 0.01 --events 300 -o x.hepmc")
    energies = set()
    for event in read_hepmc("x.hepmc"):
        assert [(beam.status, beam.momentum.e) for beam in event.beams] == [(4, 120), (4, 80)]
        assert sum(p.status == 4 for p in event.particles) == 2
        actual = sum(p.momentum.e for p in event.particles if p.status == 13)
        assert sum(p.momentum.e for p in event.particles if p.status == 1) == pytest.approx(actual, rel=1e-12)
        energies.add(actual)
    assert len(energies) == 300


def test_spin_is_the_vector_that_key4hep_reads(weylamp):
    for ending in ["lhe", "hepmc"]:
        weylamp(f"generate w_pair --sqrt-s 200 --precision 0.01 --events 50 -o x.{ending}")
    for ours, theirs in zip(pylhe.LHEFile.fromfile("x.lhe").events, read_hepmc("x.hepmc"), strict=True):
        spins = {p.pid: p.attributes["spin"].astype(list[float]) for p in theirs.particles}
        assert spins == {p.id: [0, 0, p.spin] for p in ours.particles}


def test_the_header_reads_whole_and_holds_no_key_of_delphes(weylamp):
    comment = "compiled, event_scale \\| alphaQED"
    weylamp(f"generate zh --sqrt-s 250 --events 1 --comment '{comment}' -o x.hepmc")
    attributes = read_hepmc("x.hepmc")[0].run_info.attributes
    card = attributes["weylamp_card"].astype(str)
    assert tomllib.loads(card)["comment"] == comment
    assert json.loads(attributes["weylamp_record"].astype(str))["card"] == card
    header = Path("x.hepmc").read_text().split("\nE 0 ")[0]
    assert not any(key in header for key in ["mpi", "event_scale", "alphaQED"])


def test_scales_are_read(weylamp):
    weylamp("generate muon_pair_gamma --sqrt-s 50 --cut 'pt(a) > 1' --precision 0.01 --events 20 -o x.lhe")
    scales = [event.scales for event in pylhe.LHEFile.fromfile("x.lhe").events if event.scales]
    assert scales
    assert all(own["muf"] == pytest.approx(50) and min(own.values()) < 25 for own in scales)


def test_yoda(weylamp):
    result = weylamp("xsec ud_mu --sqrt-s 189 --precision 0.01 --histogram 'm(u, d~): 8 70 90' -o h.yoda")
    histogram = babyyoda.read("h.yoda")["/WEYLAMP/h1_m_u_dbar"]
    assert [b.sumW() for b in histogram.bins()] == [b["sigma_fb"] for b in result["histograms"][0]["bins"]]


def test_yoda_with_two_axes(weylamp):
    result = weylamp("xsec zh --sqrt-s 240 --histogram 'cos_theta(h): [-1, 0, 0.5, 1]; pt(h): 2 0 60' -o h.yoda")
    histogram = babyyoda.read("h.yoda")["/WEYLAMP/h1_cos_theta_h"]
    assert histogram.values().ravel().tolist() == [b["sigma_fb"] for b in result["histograms"][0]["bins"]]


def test_control_characters_leave_xml_well_formed(weylamp):
    odd = "\x01\x0b\x1b\x7f\uffff<&"
    weylamp(f"generate zh --sqrt-s 250 --events 1 --comment '{odd}' --grids 'g{odd}.json' -o x.lhe")
    result = weylamp("xsec zh --sqrt-s 250 --histogram 'E(h): 2 0 200'")
    result["terms"][0]["process"] += odd
    result["histograms"][0]["observable"] += odd
    Path(f"{odd}.json").write_text(json.dumps(result))
    weylamp(f"plot '{odd}.json' -o x.svg")
    assert len(ElementTree.parse("x.lhe").findall("event")) == 1
    texts = [text for text in ElementTree.parse("x.svg").getroot().itertext() if "\ufffd" in text]
    # The title, both axes and the legend.
    assert len(texts) == 4


def test_yoda_histograms_carry_the_factor_by_which_yodamerge_averages(weylamp):
    """It divides each histogram by its `ScaledBy`, adds them, and divides by the sum of 1 / `ScaledBy`."""
    for job, precision in [(1, 0.01), (2, 0.003)]:
        line = "xsec ud_mu --sqrt-s 189 --histogram 'm(u, d~): 8 70 90'"
        weylamp(f"{line} --precision {precision} --job {job}/2 -o {job}.yoda")
    merged = weylamp("merge 1.yoda 2.yoda -o all.json")["histograms"][0]["bins"]
    weights, jobs = [], []
    for name in ["1.yoda", "2.yoda"]:
        # The cross section has none, or it would not be averaged.
        (factor,) = re.findall("ScaledBy: (.*)", Path(name).read_text())
        weights.append(1 / float(factor))
        jobs.append([b.sumW() for b in babyyoda.read(name)["/WEYLAMP/h1_m_u_dbar"].bins()])
    assert weights[0] < weights[1]
    means = [statistics.fmean(values, weights) for values in zip(*jobs, strict=True)]
    assert means == pytest.approx([b["sigma_fb"] for b in merged], rel=1e-12)


def test_each_yoda_object_has_labels_for_rivet(weylamp):
    weylamp("xsec zh --sqrt-s 240,250 --histogram 'cos_theta(h): 2 -1 1' -o h.yoda -o h.plot")
    blocks = re.findall(r"BEGIN PLOT (.*)\$\nXLabel=(.*)\nYLabel=(.*)\nEND PLOT", Path("h.plot").read_text())
    assert [path for path, _, _ in blocks] == re.findall("Path: (.*)", Path("h.yoda").read_text())
    assert blocks[1][1:] == (r"$\mathrm{cos\_theta(h)}$", r"$\mathrm{d\sigma \,/\,dcos\_theta(h)\,[fb]}$")
