import pickle

import numpy as np
import pytest
from conftest import command

import weylamp

LINE = "e+ e- > w+ w-"
OPTIONS = {"model": "Anomalous", "sqrt_s": 500, "precision": 3e-3}
POINT = {"lambda_a": 0.15, "delta_kappa_z": -0.1}


def test_the_polynomial_gives_a_direct_run():
    histogram = "cos_theta(w-): 3 -1 1"
    result = weylamp.xsec(LINE, histogram=[histogram], expand=list(POINT), set={"lambda_a": 0.01}, **OPTIONS)
    direct = weylamp.xsec(LINE, histogram=[histogram], set=POINT, **OPTIONS)
    assert result.expansion_origin == {"lambda_a": 0.01, "delta_kappa_z": 0}
    assert result.sigma_at({}) == result.sigma_fb < 0.95 * direct.sigma_fb
    # The constant has most of the error of the polynomial.
    error = np.hypot(result.error_fb, direct.error_fb)
    assert result.sigma_at(POINT) == pytest.approx(direct.sigma_fb, abs=4 * error)
    (bins,), (constant,), (expected,) = result.bins_at(POINT), result.histograms, direct.histograms
    assert np.all(abs(bins - expected.values()) < 4 * np.sqrt(constant.variances() + expected.variances()))
    assert pickle.loads(pickle.dumps(result)).sigma_at(POINT) == result.sigma_at(POINT)
    with pytest.raises(ValueError, match="not in `lambda_z`"):
        result.sigma_at({"lambda_z": 1})
    with pytest.raises(ValueError, match="no expansion"):
        direct.sigma_at({})


def test_the_terms_are_those_of_the_command():
    ours = weylamp.xsec(LINE, expand="lambda_a,delta_kappa_z", **OPTIONS).expansion
    theirs = command(f"xsec '{LINE}' --model Anomalous --sqrt-s 500 --precision 3e-3 --expand {','.join(POINT)}")
    assert [(own.name, own.powers, own.sigma_fb, own.error_fb) for own in ours] == [
        (own["name"], own["powers"], own["sigma_fb"], own["error_fb"]) for own in theirs["expansion"]
    ]


def test_the_linear_weight_of_an_event_is_its_score():
    events = weylamp.generate(LINE, events=100, expand=["lambda_a"], set={"lambda_a": 0.2}, **OPTIONS)
    momenta = events.momenta[events.status != 2].reshape(100, 4, 4)
    process = weylamp.Process(LINE, model="Anomalous", set={"lambda_a": 0.2})
    scores = process.gradient(momenta, "lambda_a")["lambda_a"] / process.msq(momenta)
    assert list(events.other_weights) == ["lambda_a", "lambda_a^2"]
    np.testing.assert_allclose(events.other_weights["lambda_a"], scores, rtol=1e-7, atol=1e-10)


def test_a_width():
    width = weylamp.width("h > b b~", expand=["yukawa.b"], set={"yukawa.b": 2})
    assert width.width_at({"yukawa.b": 6}) == pytest.approx(9 * width.width_gev, rel=1e-12)
