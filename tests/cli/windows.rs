//! Decay chains whose resonances cannot all be on shell.

use crate::{Folder, assert_close_to, has_note, number};

const W_PAIR: &str = "'e+ e- > w+ w-, w+ > u d~, w- > mu- vm~'";

/// The chain lacks at most this share of the same diagrams with no window.
#[track_caller]
fn assert_holds(chain: &str, whole: &str, options: &str, lost: f64) {
    let folder = Folder::new();
    let sigma = |line: &str| folder.json(&format!("xsec {line} {options} --precision 3e-3"));
    let (ours, theirs) = (sigma(chain), number(&sigma(whole)["sigma_fb"]));
    assert_close_to(&ours, (1.0 - 0.5 * lost) * theirs, 0.5 * lost + 0.015);
    assert!(!has_note(&ours, "beyond the windows"), "{chain} {options}");
}

#[test]
fn a_higgs_decays_to_bosons_off_shell() {
    let line = "e+ e- > z h, (h > w+ w-, w+ > mu+ vm, w- > e- ve~)";
    let result = Folder::new().json(&format!("xsec '{line}' --sqrt-s 240 --precision 5e-3"));
    assert_close_to(&result, 0.5728, 0.02);
    assert!(has_note(&result, "`w+` from its threshold to 111."));
    assert_holds(
        "'e+ e- > z h, (h > z z, z > mu+ mu-, z > u u~)'",
        "'e+ e- > z h, h > z z > mu+ mu- u u~'",
        "--sqrt-s 240",
        0.0,
    );
}

#[test]
fn pairs_keep_their_rate_through_the_threshold() {
    for sqrt_s in [90, 130, 155, 161, 170, 180, 183] {
        let whole = "'e+ e- > w+ w- > u d~ mu- vm~'";
        assert_holds(W_PAIR, whole, &format!("--sqrt-s {sqrt_s}"), 0.02);
    }
    for sqrt_s in [300, 340] {
        let (chain, whole) = (
            "'e+ e- > t t~, t > b w+, t~ > b~ w-'",
            "'e+ e- > t t~ > b w+ b~ w- / h'",
        );
        assert_holds(chain, whole, &format!("--sqrt-s {sqrt_s}"), 0.02);
    }
}

#[test]
fn a_cut_that_leaves_out_the_pole_gets_the_whole_tail() {
    assert_holds(
        "'e+ e- > z h, z > vm vm~'",
        "'e+ e- > z > vm vm~ h'",
        "--sqrt-s 250 --cut 'm(vm, vm~) < 60'",
        0.0,
    );
}

#[test]
fn a_chain_with_room_keeps_the_usual_window() {
    let folder = Folder::new();
    let command = format!("xsec {W_PAIR} --sqrt-s 240 --precision 0.01");
    let usual = folder.json(&command);
    assert!(!has_note(&usual, "window"));
    assert_eq!(
        usual["sigma_fb"],
        folder.json(&format!("{command} --window 15"))["sigma_fb"]
    );
}

#[test]
fn a_window_of_the_user_holds_as_it_is() {
    let folder = Folder::new();
    let chain = "xsec 'e+ e- > z h, h > b b~' --sqrt-s 240";
    let [narrow, half] =
        ["--narrow", "--window 0.5"].map(|option| folder.json(&format!("{chain} {option}")));
    // Half of a Breit-Wigner peak lies within half a width of its pole.
    assert_close_to(&half, 0.5 * number(&narrow["sigma_fb"]), 0.01);
    folder.fails(&format!("{chain} --window 0"), 2, &["window", "positive"]);
    folder.fails(
        &format!("{chain} --window 5 --narrow"),
        2,
        &["window", "--narrow"],
    );
    folder.fails("xsec zh --sqrt-s 240 --window 5", 2, &["no decay chain"]);
}

#[test]
fn tails_that_a_cut_favours_get_a_warning() {
    let folder = Folder::new();
    // On shell, the Higgs has a momentum of 52 GeV.
    let command = "xsec 'e+ e- > z h, z > vm vm~' --sqrt-s 240 --cut 'p(h) > 70' --precision 0.01";
    let (usual, wide) = (
        folder.json(command),
        folder.json(&format!("{command} --window 60")),
    );
    assert!(has_note(&usual, "beyond the windows") && !has_note(&wide, "window"));
    assert!(number(&usual["sigma_fb"]) < 0.9 * number(&wide["sigma_fb"]));
}
