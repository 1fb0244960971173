//! Results that mean less than they seem to.

use crate::{Folder, has_note};

#[test]
fn quark_pairs_below_the_lightest_hadrons_get_a_warning() {
    let folder = Folder::new();
    let is_warned = |options: &str| {
        let result = folder.json(&format!("xsec {options} --precision 0.02"));
        has_note(&result, "too light to make hadrons")
    };
    let pairs = "'e+ e- > mu+ mu- u u~' --sqrt-s 240";
    assert!(is_warned(pairs));
    assert!(is_warned("'e+ e- > u u~' --sqrt-s 10.58 --isr"));
    assert!(is_warned("'a a > s s~' --sqrt-s 91 --beams e+,e-"));
    assert!(!is_warned(&format!("{pairs} --cut 'm(u, u~) > 0.28'")));
    assert!(!is_warned("'e+ e- > j j' --sqrt-s 91.2 --isr"));
    assert!(!is_warned("'e+ e- > z h, z > j j' --sqrt-s 240"));
}

#[test]
fn an_exact_zero_gets_its_cause() {
    let folder = Folder::new();
    let pairs = "xsec 'e+ e- > mu+ mu-' --sqrt-s 240 --massless e";
    let result = folder.json(&format!("{pairs} --polarisation 1,1"));
    assert!(result["sigma_fb"] == 0.0 && has_note(&result, "exactly zero: its amplitudes vanish"));
    assert!(!has_note(
        &folder.json(&format!("{pairs} --polarisation=1,-1")),
        "zero"
    ));

    let mixing = "--sqrt-s 240 --model Ckm --set ckm_s12=0 --precision 0.02";
    let result = folder.json(&format!("xsec 'e+ e- > w- u s~' 'e+ e- > z h' {mixing}"));
    assert!(has_note(
        &result,
        "u s~ is exactly zero: each of its diagrams"
    ));
    assert!(!has_note(
        &folder.json(&format!("xsec 'e+ e- > w- j j' {mixing}")),
        "zero"
    ));
}

#[test]
fn a_width_below_that_of_the_decays_gets_a_warning() {
    let folder = Folder::with_toys();
    let is_warned = |options: &str| {
        let result = folder.json(&format!("xsec {options} --precision 0.02"));
        has_note(&result, "branching ratios")
    };
    let chain = "'e+ e- > z h, z > j j, h > b b~' --sqrt-s 350";
    let muons = "'e+ e- > mu+ mu-' --declarations models/zp.txt --model Zp --sqrt-s 50 --isr";
    let tau = "'e+ e- > ta+ ta-, ta- > mu- vm~ vt' --sqrt-s 91 --narrow";
    for (run, wrong, right) in [
        (chain, "--narrow --set width.h=0.001", "--narrow"),
        (
            chain,
            "--set mass.h=200",
            "--set mass.h=200 --set width.h=1.5",
        ),
        (
            "'e+ e- > mu+ mu- b b~' --sqrt-s 240",
            "--set width.h=0.001",
            "--set width.h=0.0041",
        ),
        (
            "'e+ e- > t t~, t > b w+' --sqrt-s 500",
            "--set mass.t=180",
            "--set mass.t=180 --set width.t=auto",
        ),
        (muons, "--set gx=0.01", "--set gx=0.01 --set width.x=auto"),
        (tau, "--set width.ta=1e-13", "--set width.ta=2.267e-12"),
    ] {
        assert!(is_warned(&format!("{run} {wrong}")), "{run} {wrong}");
        assert!(!is_warned(&format!("{run} {right}")), "{run} {right}");
    }
    // The Higgs is next to nothing here.
    assert!(!is_warned(
        "'e+ e- > e+ e- mu+ mu-' --sqrt-s 240 --cut 'pt(l) > 10' --set width.h=0.001"
    ));
}
