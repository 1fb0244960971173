import dataclasses

import pytest
from conftest import ROOT, command

import weylamp

STANDARD = ROOT / "tests/data/ufo/standard"


def test_a_model_has_the_fields_of_the_command():
    model = weylamp.model(STANDARD, restrict="light", set={"MZ": 92})
    expected = command(f"model '{STANDARD}' --restrict light --set MZ=92")
    assert [dataclasses.asdict(own) for own in model.particles.values()] == expected["particles"]
    rows = [dataclasses.asdict(own) | {"codes": list(own.codes)} for own in model.parameters.values()]
    assert rows == expected["parameters"]
    assert (model.particles["z"].mass_gev, model.parameters["WT"].value, model.restriction) == (92, "auto", "light")
    assert "<td>tied to kb</td>" in model._repr_html_()


def test_the_built_in_models():
    assert weylamp.model().particles["t"].charge == pytest.approx(2 / 3)
    assert weylamp.model(["Anomalous", "Ckm"]).parameters["lambda_z"].value == 0
    with pytest.raises(ValueError, match="lambda_z"):
        weylamp.model(set={"lambda_z": 1})
