//! Files that were stored in each format version open in this release. tests/data/README.md says how they were made.

use crate::{Folder, assert_agree, number};

pub const SETUP: &str =
    "muon_pair_gamma --sqrt-s 200 --params jk99 --cut 'pt(a) > 5' --isr --precision 0.02";

#[test]
fn grids() {
    let folder = Folder::new();
    folder.fetch("version-1/grids.json");
    assert_agree(
        &folder.json(&format!("xsec {SETUP} --grids grids.json --seed 2")),
        &folder.json(&format!("xsec {SETUP} --seed 3")),
    );
}

#[test]
fn a_finished_checkpoint_gives_its_own_result() {
    let folder = Folder::new();
    folder.fetch("version-1/checkpoint.json");
    let (points, sum) = measured(&folder);
    let output = folder.output(&format!("xsec {SETUP} --checkpoint checkpoint.json --json"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("resuming"));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(number(&result["points"]), points);
    assert_eq!(number(&result["sigma_fb"]), sum / points);
}

/// The points of the stored checkpoint, and the sum of their weights.
fn measured(folder: &Folder) -> (f64, f64) {
    let file: serde_json::Value = serde_json::from_slice(&folder.read("checkpoint.json")).unwrap();
    let tally = &file["content"]["stages"][0]["tallies"][0];
    (number(&tally["points"]), number(&tally["sum"]))
}

#[test]
fn an_unfinished_checkpoint_keeps_what_it_measured() {
    let folder = Folder::new();
    folder.fetch("version-1-unfinished/checkpoint.json");
    let (kept, _) = measured(&folder);
    let command = format!("xsec {}", SETUP.replace("0.02", "5e-4"));
    let fresh = folder.json(&command);
    let resumed = folder.json(&format!("{command} --checkpoint checkpoint.json"));
    assert_agree(&resumed, &fresh);
    let drawn = number(&resumed["points"]) - kept;
    assert!(
        drawn > 0.0 && drawn < number(&fresh["points"]),
        "{resumed} {fresh}"
    );
}

#[test]
fn results_and_event_files_merge_with_new_ones() {
    let folder = Folder::new();
    for (file, command) in [
        ("result.json", "xsec --histogram 'E(a): 2 0 100'"),
        ("events.lhe", "generate --events 2"),
        ("events.hepmc", "generate --events 2"),
    ] {
        folder.fetch(&format!("version-1/{file}"));
        let new = folder.json(&format!("{command} {SETUP} --seed 2 -o new-{file}"));
        assert_agree(
            &folder.json(&format!("merge {file} new-{file} -o all-{file}")),
            &new,
        );
    }
}

/// The options of the files in `version-1-defaults`, whose parameters have changed their meaning since.
const DEFAULTS: &str = "zh --sqrt-s 240 --set mass.w=80.4 --precision 0.02";

#[test]
fn a_stored_run_goes_on_with_the_parameters_that_it_holds() {
    let folder = Folder::new();
    ["grids.json", "checkpoint.json", "result.json"]
        .iter()
        .for_each(|file| folder.fetch(&format!("version-1-defaults/{file}")));
    let old: serde_json::Value = serde_json::from_slice(&folder.read("result.json")).unwrap();
    folder.fails(
        &format!("xsec {DEFAULTS} --set mass.w=80.5 --grids grids.json"),
        2,
        &["mass.w"],
    );
    for stored in [
        "--checkpoint checkpoint.json",
        "--grids grids.json --seed 2 -o new.json",
    ] {
        let result = folder.json(&format!("xsec {DEFAULTS} {stored}"));
        assert_eq!(result["setup"], old["setup"]);
        assert!(
            result["notes"][0]
                .as_str()
                .unwrap()
                .contains("first release")
        );
        assert_agree(&result, &old);
    }
    assert_agree(&folder.json("merge result.json new.json -o all.json"), &old);
    folder.run(&format!("xsec {DEFAULTS} --seed 2 -o today.json"));
    folder.fails(
        "merge result.json today.json -o mixed.json",
        2,
        &["pdg-tree"],
    );
}

#[test]
fn the_card_in_a_stored_event_file_gives_its_parameters() {
    let folder = Folder::new();
    folder.fetch("version-1/events.lhe");
    let text = folder.text("events.lhe");
    folder.write("card.toml", crate::card_in(&text));
    folder.run("run card.toml --seed 2 -o new.lhe");
    assert_eq!(
        folder.json("merge events.lhe new.lhe -o all.lhe")["events"],
        4
    );
}

#[test]
fn grids_and_a_checkpoint_of_version_2() {
    let folder = Folder::new();
    folder.fetch("version-2/grids.json");
    folder.fetch("version-2/checkpoint.json");
    let command = format!("xsec {}", SETUP.replace("0.02", "1e-3"));
    let fresh = folder.json(&format!("{command} --seed 3"));
    for stored in [
        "--grids grids.json --seed 2",
        "--checkpoint checkpoint.json",
    ] {
        let output = folder.output(&format!("{command} {stored} --json"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            said.contains(".json") && !said.contains("adapted again"),
            "{said}"
        );
        assert_agree(&serde_json::from_slice(&output.stdout).unwrap(), &fresh);
    }
}

/// The options of the files in `version-2-faulty`.
#[test]
fn what_was_stored_with_a_fault_is_not_carried_on() {
    let folder = Folder::new();
    for file in ["grids.json", "result.json", "checkpoint.json"] {
        folder.fetch(&format!("version-2-faulty/{file}"));
    }
    let pairs =
        "xsec 'e+ e- > w+ w-, w+ > u d~, w- > mu- vm~' --sqrt-s 130 --params jk99 --precision 0.02";
    let thin = "xsec 'e+ e- > e+ e-' --sqrt-s 91 --params jk99 --precision 1e-4 \
        --cut '1 mrad < theta(e+) < 1.001 mrad or theta(e+) > 30 mrad'";
    for (command, stored) in [
        (pairs, "--grids grids.json"),
        (thin, "--checkpoint checkpoint.json"),
    ] {
        let output = folder.output(&format!("{command} {stored} --json"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("starts again"));
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(result["sigma_fb"], folder.json(command)["sigma_fb"]);
    }
    folder.run(&format!("{pairs} --seed 2 -o new.json"));
    folder.fails(
        "merge result.json new.json -o all.json",
        2,
        &["correction", "windows"],
    );
    folder.run("merge result.json -o all.json");
}
