"""Cross sections, scans, widths, histograms and diagrams."""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import hist
import matplotlib.pyplot as plt
import mplhep
import numpy as np
import pytest
from conftest import command, run
from uhi.typing.plottable import PlottableAxisGeneric, PlottableHistogram

import weylamp

SPECTRUM = "pt(h): 8 10 50"


@pytest.fixture
def result():
    return weylamp.xsec("e+ e- > z h", sqrt_s=240, histogram=[SPECTRUM], seed=3)


def test_a_sum_has_its_terms():
    result = weylamp.xsec(["zh", "w_pair"], sqrt_s=240, output="sum.json")
    expected = command("xsec zh w_pair --sqrt-s 240")
    assert [asdict(term) for term in result.terms] == expected["terms"]
    assert str(result) == run("xsec zh w_pair --sqrt-s 240").stdout.splitlines()[-1]
    assert json.loads(Path("sum.json").read_text())["sigma_fb"] == result.sigma_fb == expected["sigma_fb"]


@pytest.mark.parametrize("energies", ["230:250:10", [230, 240, 250], range(230, 251, 10), np.linspace(230, 250, 3)])
def test_a_scan(energies):
    scan = weylamp.xsec("zh", sqrt_s=energies)
    expected = command("xsec zh --sqrt-s 230:250:10")
    for field in ["sqrt_s", "sigma_fb", "error_fb"]:
        assert (
            getattr(scan, field).tolist() == [getattr(one, field) for one in scan] == [one[field] for one in expected]
        )
    assert str(scan) == run("xsec zh --sqrt-s 230:250:10").stdout.rstrip()


def test_a_list_of_one_energy_is_a_scan():
    assert weylamp.xsec("zh", sqrt_s=[240]).sigma_fb.tolist() == [weylamp.xsec("zh", sqrt_s="240").sigma_fb]


@pytest.mark.parametrize("decay", ["z", "t > b mu+ vm"])
def test_a_width(decay):
    width = weylamp.width(decay, set={"mass.z": 92}, precision=0.01)
    line = f"width '{decay}' --set mass.z=92 --precision 0.01"
    assert asdict(width) == command(line)
    assert str(width) == run(line).stdout.splitlines()[-1]


def test_diagrams():
    drawing = weylamp.diagrams("e+ e- > w+ w-", output="ww.svg")
    assert drawing.svg.rstrip() == run("diagrams 'e+ e- > w+ w-'").stdout.rstrip()
    assert Path("ww.svg").read_text() == drawing.svg


def test_a_histogram_has_the_bins_of_the_command(result):
    (histogram,) = result.histograms
    (expected,) = command(f"xsec zh --sqrt-s 240 --seed 3 --histogram '{SPECTRUM}'")["histograms"]
    assert histogram.edges.tolist() == expected["edges"]
    assert histogram.values().tolist() == [one["sigma_fb"] for one in expected["bins"]]
    assert histogram.variances().tolist() == [one["error_fb"] ** 2 for one in expected["bins"]]
    assert histogram.values(flow=True)[0] == expected["underflow"]["sigma_fb"] > 0
    assert histogram.values(flow=True).sum() == pytest.approx(result.sigma_fb, rel=1e-12)


def test_a_histogram_follows_the_protocol(result):
    (histogram,) = result.histograms
    (axis,) = histogram.axes
    assert isinstance(histogram, PlottableHistogram)
    assert isinstance(axis, PlottableAxisGeneric)
    assert (len(axis), axis[0], axis[-1], list(axis)[1]) == (8, (10, 15), (45, 50), (15, 20))
    np.testing.assert_allclose(histogram.counts() ** -0.5, np.sqrt(histogram.variances()) / histogram.values())


def test_mplhep_draws_a_histogram(result):
    (histogram,) = result.histograms
    _, axes = plt.subplots()
    (drawn,) = mplhep.histplot(histogram, ax=axes, flow="none")
    assert np.array_equal(drawn.stairs.get_data().values, histogram.values())
    assert np.array_equal(drawn.stairs.get_data().edges, histogram.edges)
    assert axes.get_xlabel() == "pt(h) [GeV]"


def test_hist_converts_a_histogram(result):
    (histogram,) = result.histograms
    converted = hist.Hist(histogram)
    assert np.array_equal(converted.values(flow=True), histogram.values(flow=True))
    assert np.array_equal(converted.variances(flow=True), histogram.variances(flow=True))
    assert np.array_equal(converted.axes[0].edges, histogram.edges)
    assert converted.axes[0].label == "pt(h) [GeV]"


def test_results_go_to_other_processes(result):
    (copy,) = pickle.loads(pickle.dumps(weylamp.Scan([result])))
    assert copy.terms == result.terms
    assert np.array_equal(copy.histograms[0].values(), result.histograms[0].values())


def test_each_weight_has_its_cross_section():
    result = weylamp.xsec("zh", sqrt_s=240, histogram=SPECTRUM, reweight=["light: mass.w=80", "gf=1.1e-5"])
    line = f"xsec zh --sqrt-s 240 --histogram '{SPECTRUM}' --reweight 'light: mass.w=80' --reweight gf=1.1e-5"
    assert [weight.name for weight in result.weights] == ["light", "gf=1.1e-5"]
    for weight, expected in zip(result.weights, command(line)["weights"], strict=True):
        for field in ["sigma_fb", "error_fb", "effective_size"]:
            assert getattr(weight, field) == expected[field]
        assert weight.histograms[0].values(flow=True).sum() == pytest.approx(weight.sigma_fb, rel=1e-12)


@pytest.mark.filterwarnings("ignore:Pythia will decay")
def test_events_have_the_weights_of_their_file():
    options = {"sqrt_s": 240, "events": 300, "reweight": "weak: gf=1.1e-5"}
    (ours,) = weylamp.generate("zh", **options).cross_section.weights
    (theirs,) = weylamp.generate("zh", output="zh.lhe", **options).weights
    assert (ours.name, ours.effective_size) == ("weak", pytest.approx(theirs.effective_size))
    assert ours.sigma_fb == pytest.approx(theirs.sigma_fb, rel=1e-8)


def test_pickles_of_the_second_release_load(result):
    def as_then(kind, state):
        old = object.__new__(kind)
        old.__dict__.update(state)
        return old

    record = command(f"xsec zh --sqrt-s 240 --seed 3 --histogram '{SPECTRUM}'")
    state = {name: record[name] for name in ["sigma_fb", "error_fb", "sqrt_s", "points", "seconds", "non_finite"]}
    state["terms"] = [weylamp.Term(**term) for term in record["terms"]]
    state["histograms"] = [as_then(weylamp.Histogram, {"_record": own}) for own in record["histograms"]]
    loaded = pickle.loads(
        pickle.dumps(as_then(weylamp.CrossSection, state | {"notes": result.notes, "_record": record}))
    )
    assert np.array_equal(loaded.histograms[0].values(), result.histograms[0].values())
    assert (loaded.weights, loaded._repr_html_()) == ([], result._repr_html_())

    process = b"ccopyreg\n_reconstructor\n(cweylamp._process\nProcess\ncbuiltins\nobject\nNtR"
    process += b"(l(Vprocess\n(lVzh\nata(Vset.mass.h\n(lV120\natab."
    assert pickle.loads(process).masses[-1] == 120


def test_the_events_of_a_decay_have_its_width():
    events = weylamp.generate("t > b w+", events=20, precision=1e-2)
    assert events.cross_section.width_gev == pytest.approx(weylamp.width("t > b w+").width_gev, rel=1e-2)
    assert str(events.cross_section).endswith(" GeV")
    assert (list(events.status[:3]), list(events.mother[:3])) == ([-1, 1, 1], [-1, 0, 0])


def test_a_decay_table_goes_to_its_card(tmp_path):
    table = weylamp.decay_table(["t", "w+"], output=tmp_path / "card.dat")
    assert list(table.widths) == ["w+", "t"]
    assert table.widths["t"].channels[0].decay == "t > b w+"
    assert (tmp_path / "card.dat").read_text() == table.slha


def test_a_scan_over_parameters_has_its_points() -> None:
    scan = weylamp.xsec("zh", sqrt_s=240, scan={"mass.h": np.array([120, 130]), "mass.z": "90:91:1"})
    assert scan.point["mass.h"].tolist() == [120, 120, 130, 130]
    assert pickle.loads(pickle.dumps(scan[1])).point == {"mass.h": 120, "mass.z": 91}
    assert scan.sigma_fb[0] > scan.sigma_fb[2] and "mass.z=91" in str(scan)


def test_a_histogram_with_two_axes_projects_on_the_first() -> None:
    x = "cos_theta(h): [-1, 0, 0.5, 1]"
    both, first = weylamp.xsec("zh", sqrt_s=240, histogram=[f"{x}; pt(h): 2 0 60", x]).histograms
    assert both.values().shape == (3, 2) and both.axes[1].edges.tolist() == [0, 30, 60]
    assert np.allclose(hist.Hist(both).project(0).values(), first.values())


def test_a_scanned_width_has_its_points() -> None:
    closed, heavy = weylamp.width("h > w+ w-", scan={"mass.h": [150, 200]})
    assert (closed.width_gev, heavy.point) == (0, {"mass.h": 200})
