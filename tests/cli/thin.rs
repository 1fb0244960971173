//! Cuts that pass a thin part of the phase space.

use crate::common::assert_close;
use crate::{Folder, assert_close_to, number};
use serde_json::Value;

/// The cut gives the sum of these parts of it.
#[track_caller]
fn assert_adds_up(command: &str, cut: &str, parts: &[&str]) -> Value {
    let folder = Folder::new();
    let with = |cut: &str| folder.json(&format!("xsec {command} --cut '{cut}' --precision 5e-3"));
    let (whole, parts) = (with(cut), parts.iter().map(|part| with(part)));
    assert_close_to(
        &whole,
        parts.map(|part| number(&part["sigma_fb"])).sum(),
        0.025,
    );
    whole
}

#[test]
fn a_thin_branch_of_an_or_counts() {
    let bhabha = "'e+ e- > e+ e-' --sqrt-s 91";
    let parts = ["1 mrad < theta(e+) < 1.001 mrad", "theta(e+) > 30 mrad"];
    let whole = assert_adds_up(bhabha, &parts.join(" or "), &parts);
    assert_close_to(&whole, 4.2213e8, 0.015);
    let veto = "theta(e+) > 1 mrad and not 1.001 mrad < theta(e+) < 30 mrad";
    assert_adds_up(bhabha, veto, &parts);

    let parts = ["91.18 < m(mu+, mu-) < 91.19", "m(mu+, mu-) > 130"];
    assert_adds_up(
        "'e+ e- > mu+ mu- vt vt~' --sqrt-s 240",
        &parts.join(" or "),
        &parts,
    );
}

#[test]
fn windows_that_overlap_count_once() {
    let cut = "90 < m(mu+, mu-) < 92 or 91 < m(mu+, mu-) < 93 or 300 < m(mu+, mu-) < 301";
    assert_adds_up(
        "'e+ e- > mu+ mu- h' --sqrt-s 240",
        cut,
        &["90 < m(mu+, mu-) < 93"],
    );
}

#[test]
fn events_come_from_every_region_with_the_number_of_their_process() {
    let folder = Folder::new();
    let line = "'e+ e- > l+ l- h' --massless e,mu --sqrt-s 240 --precision 0.01";
    let cut = "--cut '91.1 < m(l, l) < 91.3 or m(l, l) > 96'";
    let result = folder.json(&format!("generate {line} {cut} --events 500 -o all.lhe"));
    let terms = result["terms"].as_array().unwrap();
    assert_eq!(terms.len(), 2);
    assert_close_to(
        &result,
        terms.iter().map(|term| number(&term["sigma_fb"])).sum(),
        1e-12,
    );
    // A merge refuses an event whose process is not in the header.
    assert_eq!(folder.json("merge all.lhe -o copy.lhe")["events"], 500);
}

#[test]
fn a_recoil_window_has_honest_errors_under_radiation() {
    const SEEDS: u32 = 60;
    let folder = Folder::new();
    let command =
        "xsec 'e+ e- > mu+ mu- b b~' --sqrt-s 240 --isr=yfs --cut '124 < recoil(mu+, mu-) < 126'";
    let run = |options: String| {
        let result = folder.json(&format!("{command} {options}"));
        (number(&result["sigma_fb"]), number(&result["error_fb"]))
    };
    let (exact, _) = run("--precision 1e-3 --seed 0".into());
    let pull = |seed: u32| {
        let (sigma, error) = run(format!("--precision 1e-2 --seed {seed}"));
        (sigma - exact) / error
    };
    let squares: f64 = (1..=SEEDS).map(|seed| pull(seed).powi(2)).sum();
    let width = (squares / f64::from(SEEDS)).sqrt();
    assert!(width < 1.2, "{width}");
}

#[test]
fn a_thin_window_in_pt_converges() {
    let folder = Folder::new();
    let with = |command: &str, part: &str, width: f64| {
        let (low, high) = (20.0 - 0.5 * width, 20.0 + 0.5 * width);
        let options =
            format!("--cut '{low} < pt({part}) < {high}' --precision 4e-3 --max-points 2e7");
        number(&folder.json(&format!("xsec {command} {options}"))["sigma_fb"]) / width
    };
    let photon = "'e+ e- > mu+ mu- a' --sqrt-s 240 --cut 'm(l, a) > 10' --cut 'm(l, l) > 10'";
    // A window of 2.4 GeV is not thin, and the spectra are smooth there.
    for (command, part) in [
        ("'e+ e- > e+ e-' --sqrt-s 240 --isr", "e-"),
        ("'e+ e- > z h, z > mu+ mu-' --sqrt-s 365 --isr", "mu-"),
        ("'e+ e- > z h, z > mu+ mu-' --sqrt-s 240", "z"),
        (photon, "a"),
    ] {
        assert_close(with(command, part, 0.002), with(command, part, 2.4), 0.025);
    }
    let muons =
        "xsec 'e+ e- > mu+ mu-' --sqrt-s 91.2 --cut '10 < pt(mu+) < 10.005' --max-points 2e7";
    assert_close_to(&folder.json(muons), 72.329, 0.005);
}
