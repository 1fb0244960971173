//! Resonances that are far narrower than all else.

use crate::common::assert_close;
use crate::{Folder, assert_close_to, has_note, number};

const MUONS: &str = "xsec 'e+ e- > mu+ mu-' --declarations models/zp.txt --model Zp --set width.x=auto --max-points 2e7";

#[test]
fn a_peak_is_found_under_a_spread_and_under_beamstrahlung() {
    let folder = Folder::with_toys();
    // The cross section without x, plus the area of its peak times the density of √s there.
    for (beams, coupling, sigma_fb) in [
        ("--sqrt-s 50 --spread 0.1%", 1e-4, 38_801.8),
        (
            "--sqrt-s 50.2 --beamstrahlung beams/flat.circe",
            2e-4,
            38_961.5,
        ),
    ] {
        for seed in 1..=3 {
            let result = folder.json(&format!(
                "{MUONS} {beams} --set gx={coupling} --seed {seed}"
            ));
            assert_close_to(&result, sigma_fb, 0.004);
        }
    }
}

/// The area of the peak goes as the square of the coupling, and a wide one needs no aim.
#[test]
fn a_peak_keeps_its_area_with_any_beams() {
    let folder = Folder::with_toys();
    for beams in [
        "--sqrt-s 50.1 --spread 0.1%",
        "--beam-energies 100,6.25 --spread 0.3%,0",
        "--sqrt-s 50 --spread 0.1% --isr",
        "--sqrt-s 50.2 --beamstrahlung beams/flat.circe --isr=yfs",
        "--sqrt-s 50.2 --beamstrahlung beams/flat.circe --spread 0.01%",
    ] {
        let area = |coupling: f64| {
            let line = MUONS.replace("> mu+", "> x > mu+");
            let result = folder.json(&format!(
                "{line} {beams} --set gx={coupling} --precision 3e-3"
            ));
            number(&result["sigma_fb"]) / (coupling * coupling)
        };
        assert_close(area(2e-5), area(5e-3), 0.02);
    }
}

#[test]
fn a_list_of_collisions_is_too_coarse_for_a_narrow_peak() {
    let folder = Folder::with_toys();
    let collision = |k: u32| format!("{} 25.1\n", 25.1 - 0.003 * f64::from(k));
    folder.write("lumi.ee.out", (0..200).map(collision).collect::<String>());
    let is_warned = |options: &str| {
        let command = format!("{MUONS} --sqrt-s 50.2 --beamstrahlung lumi.ee.out --precision 0.01");
        has_note(&folder.json(&format!("{command} {options}")), "by chance")
    };
    assert!(is_warned("--set gx=1e-4"));
    assert!(
        !is_warned("--set gx=1e-4 --spread 0.1%") && !is_warned("--set gx=1e-4 --set mass.x=60")
    );
}

#[test]
fn a_cross_section_goes_as_one_over_any_small_width() {
    let folder = Folder::new();
    for (options, widths) in [
        (
            "'e+ e- > z h > mu+ mu- b b~' --sqrt-s 240",
            [1e-10, 1e-13, 1e-25],
        ),
        (
            "'e+ e- > z h > mu+ mu- b b~' --sqrt-s 3000 --set mass.h=12 --isr",
            [1e-10, 1e-13, 1e-16],
        ),
        (
            "'e+ e- > mu+ mu- b b~' --beam-energies 1000,15",
            [1e-10, 1e-13, 1e-16],
        ),
        (
            "'mu+ mu- > h > b b~' --sqrt-s 125.2 --spread 0.01%",
            [1e-10, 1e-13, 1e-16],
        ),
    ] {
        let run = |width: f64| {
            folder.json(&format!(
                "xsec {options} --set width.h={width:e} --precision 3e-3"
            ))
        };
        let area = 1e-6 * number(&run(1e-6)["sigma_fb"]);
        for width in widths {
            let result = run(width);
            assert_close_to(&result, area / width, 0.017);
            assert!(!has_note(&result, "artefact"));
        }
    }
}

#[test]
fn a_sharp_peak_that_is_out_of_reach_is_named() {
    let folder = Folder::with_toys();
    let faint = "--spread 0.1% --precision 0.01 --set gx=1e-11";
    assert!(has_note(
        &folder.json(&format!("{MUONS} --sqrt-s 50 {faint}")),
        "artefact"
    ));
    folder.fails(
        &format!("{MUONS} --sqrt-s 50 --set gx=1e-8"),
        2,
        &["width", "--spread"],
    );
}

/// Its window holds the share (2/π) atan(30) of the line shape, however narrow that is.
#[test]
fn a_resonance_of_a_chain_can_be_narrower_than_momenta_resolve() {
    let folder = Folder::new();
    let line =
        "xsec 'e+ e- > z h, h > b b~' --model mg5_sm --sqrt-s 250 --set WH=1e-15 --set ymb=1e-6";
    let on_shell = number(&folder.json(&format!("{line} --narrow"))["sigma_fb"]);
    let share = 30_f64.atan() / std::f64::consts::FRAC_PI_2;
    assert_close_to(&folder.json(line), share * on_shell, 0.004);
}
