"""MadGraph's scripts, from Python."""

import pytest

import weylamp


def test_a_script_gives_a_result_for_each_point(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "zh.mg5"
    script.write_text("generate e+ e- > z h\noutput zh\nlaunch\nset ebeam 125\nset mh scan:[120, 130]\n")
    results = weylamp.run(script, events=7, set={"MZ": 91}, cuts=["pt(h) > 20"])
    assert [(own.point["MH"], own.events) for own in results] == [(120, 7), (130, 7)]
    direct = weylamp.xsec("e+ e- > z h", model="mg5_sm", sqrt_s=250, set={"MZ": 91, "MH": 130}, cut="pt(h) > 20")
    assert results[1].sigma_fb == pytest.approx(direct.sigma_fb, rel=0.01)
    assert (tmp_path / "zh/Events/run_02/unweighted_events.lhe.gz").is_file()

    script.write_text("generate e+ e- > z h\n!ls\n")
    with pytest.raises(ValueError, match="line 2: a shell escape"):
        weylamp.run(script)
