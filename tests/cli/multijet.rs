//! `--merge`: one sample of several jet multiplicities. Pythia's side is in `tests/downstream`.

use crate::{Folder, assert_agree, card_in, has_note};

const Z_JETS: &str =
    "'p p > e+ e-' 'p p > e+ e- j' 'p p > e+ e- j j QED=2' --sqrt-s 13000 --cut 'm(e+, e-) > 60'";
const QUARKS: &str = "'e+ e- > u u~' 'e+ e- > u u~ g' --sqrt-s 91.2";

/// The value of a setting in the card for Pythia.
fn setting(folder: &Folder, name: &str) -> String {
    let card = folder.text("events.lhe.cmnd");
    let mut lines = card.lines();
    let value = lines.find_map(|line| line.strip_prefix(&format!("{name} = ")));
    value
        .unwrap_or_else(|| panic!("{name} is not in\n{card}"))
        .into()
}

#[test]
fn the_merging_scale_is_a_cut_in_kt() {
    let folder = Folder::new();
    let lines = "'u u~ > z' 'u u~ > z g' 'u u~ > z g g' --beams p,p --sqrt-s 13000 --scale 91 --precision 5e-3";
    let merged = folder.json(&format!("xsec {lines} --merge 20"));
    assert!(has_note(&merged, "the multiplicities overlap"));
    let by_hand = folder.json(&format!(
        "xsec {lines} --cut 'pt(j) > 20' --cut 'kt(j, j) > 8' --seed 2"
    ));
    (0..3).for_each(|at| assert_agree(&merged["terms"][at], &by_hand["terms"][at]));

    let merged = folder.json(&format!("xsec {QUARKS} --merge 9.12 --precision 5e-3"));
    let by_hand = folder
        .json("xsec 'e+ e- > u u~ g' --sqrt-s 91.2 --cut 'y_durham(j, j) > 0.01' --precision 5e-3");
    assert_agree(&merged["terms"][1], &by_hand);
}

#[test]
fn the_card_tells_pythia_the_core_process_and_the_scale() {
    let folder = Folder::new();
    let tops = "'p p > t t~, t > b e+ ve' 'p p > t t~ j, t > b e+ ve' --sqrt-s 13000";
    let ws = "'p p > l+ vl' 'p p > l+ vl j' --sqrt-s 13000";
    for (lines, process, jets, flavours, removes_decays) in [
        (Z_JETS, "pp>e+e-", "2", "4", "off"),
        (QUARKS, "e+e->jj", "1", "5", "off"),
        (tops, "pp>t~t", "1", "4", "on"),
        (
            "'p p > z' 'p p > z j' --sqrt-s 13000",
            "pp>z",
            "1",
            "4",
            "on",
        ),
        (ws, "pp>LEPTONSNEUTRINOS", "1", "4", "off"),
    ] {
        folder.run(&format!(
            "generate {lines} --merge 25 --events 5 --precision 0.1 --force -o events.lhe"
        ));
        for (name, value) in [
            ("Process", process),
            ("TMS", "25"),
            ("nJetMax", jets),
            ("nQuarksMerge", flavours),
            ("mayRemoveDecayProducts", removes_decays),
        ] {
            assert_eq!(
                setting(&folder, &format!("Merging:{name}")),
                value,
                "{lines}"
            );
        }
    }
}

#[test]
fn jobs_join_with_their_card_and_only_at_one_scale() {
    let folder = Folder::new();
    let generate = format!("generate {QUARKS} --events 10 --precision 0.05");
    folder.run(&format!("{generate} --merge 10 --job 1/2 -o 1.lhe"));
    folder.run(&format!("{generate} --merge 10 --job 2/2 -o 2.lhe"));
    folder.run("merge 1.lhe 2.lhe -o events.lhe");
    assert_eq!(setting(&folder, "Merging:TMS"), "10");
    assert!(card_in(&folder.text("events.lhe")).contains("merge = 10"));
    folder.run(&format!("{generate} --merge 20 --job 2/2 -o other.lhe"));
    folder.fails("merge 1.lhe other.lhe -o mixed.lhe", 2, &["other.lhe"]);
}

#[test]
fn a_cut_on_every_jet_is_warned_of() {
    let folder = Folder::new();
    let xsec = "xsec 'p p > z' 'p p > z j' --sqrt-s 13000 --merge 20 --precision 0.05";
    for (cut, leaves_hole) in [
        ("abs(eta(j)) < 2.5", true),
        ("pt(j) > 30", true),
        ("pt(j) > 15", false),
        ("abs(y(z)) < 2", false),
    ] {
        let result = folder.json(&format!("{xsec} --cut '{cut}'"));
        assert_eq!(
            has_note(&result, "the shower does not fill"),
            leaves_hole,
            "{cut}"
        );
    }
}

#[test]
fn a_lone_resonance_that_may_decay_to_quarks_is_warned_of() {
    let folder = Folder::new();
    for (decay, is_warned_of) in [("", true), (", z > b b~", true), (", z > e+ e-", false)] {
        let lines = format!("'p p > z{decay}' 'p p > z j{decay}' --sqrt-s 13000");
        let result = folder.json(&format!("xsec {lines} --merge 20 --precision 0.05"));
        assert_eq!(has_note(&result, "vetoes too few"), is_warned_of, "{decay}");
    }
}

#[test]
fn lines_that_cannot_be_merged_are_refused_with_the_reason() {
    let folder = Folder::new();
    for (lines, cause) in [
        ("'p p > z j' --sqrt-s 13000", "different numbers of jets"),
        (
            "'p p > z' 'p p > z j j' --sqrt-s 13000",
            "the one with 1 is missing",
        ),
        (
            "'p p > z' 'p p > w+ j' --sqrt-s 13000",
            "differ in their jets alone",
        ),
        (
            "'p p > z' 'p p > z j' 'p p > w+' 'p p > w+ j' --sqrt-s 13000",
            "in two runs",
        ),
        (
            "'e- p > e- j' 'e- p > e- j j' --beam-energies 27.5,920",
            "two hadrons",
        ),
        (
            "'e+ e- > t t~' 'e+ e- > t t~ j' --sqrt-s 500",
            "needs two of those",
        ),
        (&format!("{QUARKS} --isr"), "--isr"),
    ] {
        folder.fails(
            &format!("generate {lines} --merge 20 --events 5 -o events.lhe"),
            2,
            &["--merge", cause],
        );
    }
    for scale in ["0", "-5", "0.5", "inf", "nan"] {
        folder.fails(&format!("xsec {QUARKS} --merge {scale}"), 2, &["merge"]);
    }
    assert!(folder.names().is_empty());
}

#[test]
fn a_script_that_asks_for_mlm_gets_ckkw_l() {
    let folder = Folder::new();
    let lines = "generate p p > z\nadd process p p > z j\noutput zj\nlaunch\nset nevents 10\nset use_syst F";
    assert_eq!(folder.card_of(lines)["merge"].as_integer(), Some(30));
    let card = folder.card_of(&format!("{lines}\nset ickkw 0\nset xqcut 0"));
    assert!(!card.contains_key("merge"));
    let card = folder.card_of(&format!(
        "{lines}\nset ickkw 0\nset xqcut 0\nset ktdurham 15"
    ));
    assert_eq!(card["merge"].as_integer(), Some(15));

    folder.write("script.mg5", format!("{lines}\nset xqcut 20"));
    let output = folder.output("run script.mg5");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && messages.contains("CKKW-L takes the place of MLM"),
        "{messages}"
    );
    let card = folder.text("zj/Events/run_01/unweighted_events.lhe.gz.cmnd");
    assert!(card.contains("Merging:TMS = 20\n"), "{card}");

    for (script, cause) in [
        (format!("{lines}\nset xqcut 0"), "needs a scale"),
        (format!("{lines}\nset ickkw 0"), "`set xqcut 0`"),
        (
            "generate p p > z j\nlaunch\nset ickkw 1\nset xqcut 20".into(),
            "`add process`",
        ),
    ] {
        folder.write("script.mg5", script);
        folder.fails("run script.mg5", 2, &[cause]);
    }
}
