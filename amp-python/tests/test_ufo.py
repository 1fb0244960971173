"""UFO models come by the keywords `model` and `restrict`."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, command

import weylamp

STANDARD, EXOTIC = ROOT / "tests/data/ufo/standard", ROOT / "tests/data/ufo/exotic"
LINE = "e+ e- > t t~ h"
LIGHT = {"model": STANDARD, "restrict": "light"}
FLAGS = f"--model '{STANDARD}' --restrict light"


@pytest.fixture
def momenta():
    events = weylamp.generate(LINE, sqrt_s=800, events=70, precision=0.02, **LIGHT)
    return events.momenta[events.status != 2].reshape(70, 5, 4)


def test_a_cross_section_has_the_digits_of_the_command():
    expected = command(f"xsec '{LINE}' --sqrt-s 800 --precision 0.02 {FLAGS} --set MH=120")
    result = weylamp.xsec(LINE, sqrt_s=800, precision=0.02, set={"MH": 120}, **LIGHT)
    assert (result.sigma_fb, result.notes) == (expected["sigma_fb"], expected["notes"])


def test_matrix_elements_with_a_changed_parameter_of_the_model(momenta):
    Path("points.json").write_text(json.dumps({"points": [{"momenta": point} for point in momenta.tolist()]}))
    expected = command(f"eval '{LINE}' --points points.json --helicities {FLAGS} --set kb=3 --set MW=79")
    process = weylamp.Process(LINE, **LIGHT)
    changed = process.with_parameters({"kb": 3, "MW": 79})
    assert changed.msq(momenta).tolist() == expected["msq"] != process.msq(momenta).tolist()
    assert pickle.loads(pickle.dumps(changed)).msq(momenta).tolist() == expected["msq"]
    last = {label: squares[-1] for label, squares in changed.msq_by_helicity(momenta).items() if squares[-1]}
    assert last == expected["by_helicity"][-1]


def test_what_the_restriction_fixes_cannot_change():
    process = weylamp.Process(LINE, **LIGHT)
    assert process.masses == (0, 0, 173, 173, 125)
    with pytest.raises(ValueError, match="fixes Me at 0"):
        process.with_parameters({"Me": 1})


def test_the_weights_of_an_interference_have_signs_and_the_cross_section_as_their_mean():
    cuts = ["pt(a) > 10", "m(mu+, mu-) > 100", "m(mu, a) > 10"]
    line = "e+ e- > mu+ mu- a NP=0 ODD=0 X^2==2"
    events = weylamp.generate(
        line, model=EXOTIC, sqrt_s=400, set={"width.x": 30}, cut=cuts, precision=0.02, events=3000
    )
    assert events.weights.min() == -events.weights.max() < 0
    error = np.hypot(events.weights.std() / np.sqrt(len(events)), events.cross_section.error_fb)
    assert abs(events.weights.mean() - events.cross_section.sigma_fb) < 4 * error
