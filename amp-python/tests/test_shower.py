"""The shower takes Pythia from the Python that is running."""

import sys

import pytest

import weylamp

ZH = "e+ e- > z h, z > mu+ mu-"


@pytest.mark.skipif(sys.platform == "win32", reason="Pythia has no wheel for Windows")
def test_generate_and_shower_give_the_same_file(tmp_path, monkeypatch):
    monkeypatch.delenv("WEYLAMP_PYTHON", raising=False)
    monkeypatch.setenv("PATH", "")
    settings = {"pythia": ["HadronLevel:all = off"]}
    first = weylamp.generate(
        ZH, sqrt_s=240, precision=0.05, events=5, shower=True, output=tmp_path / "zh.lhe", **settings
    )
    assert first.shower == weylamp.Showered(tmp_path / "zh.hepmc", 5, 0, first.sigma_fb, [])
    second = weylamp.shower(tmp_path / "zh.lhe", output=tmp_path / "again.hepmc", **settings)
    assert second.file.read_bytes() == first.shower.file.read_bytes()


def test_a_shower_needs_an_output():
    with pytest.raises(ValueError, match="no output"):
        weylamp.generate(ZH, sqrt_s=240, events=5, shower=True)
