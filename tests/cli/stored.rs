//! Files that were stored in each format version open in this release. tests/data/README.md says how they were made.

use crate::{Folder, assert_agree, common, number};
use amp_runtime::runs::stored;
use serde_json::Value;
use std::time::Duration;
use weylamp::{Run, Setup};

pub const SETUP: &str =
    "muon_pair_gamma --sqrt-s 200 --params jk99 --cut 'pt(a) > 5' --isr --precision 0.02";

/// The result of a command, and what it said on the way.
fn result_and_notes(folder: &Folder, command: &str) -> (Value, String) {
    let output = folder.output(&format!("{command} --json"));
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{command}\n{said}");
    (serde_json::from_slice(&output.stdout).unwrap(), said)
}

/// They are read and held to the set-up, and their sampler is of no use.
#[test]
fn grids() {
    let folder = Folder::new();
    folder.fetch("version-1/grids.json");
    let (stored, command) = (folder.read("grids.json"), format!("xsec {SETUP} --seed 2"));
    let (result, said) = result_and_notes(&folder, &format!("{command} --grids grids.json"));
    assert!(
        said.contains("grids.json, which have format version 1, and so are adapted again"),
        "{said}"
    );
    assert_eq!(result["sigma_fb"], folder.json(&command)["sigma_fb"]);
    assert!(folder.read("grids.json") == stored);
    folder.fails(
        &format!("{command} --grids grids.json --set mass.z=91"),
        2,
        &["grids.json", "mass.z"],
    );
}

/// A run that took nothing from the file would have the digits of one without it.
fn assert_goes_on_from(folder: &Folder, command: &str, option: &str) {
    let fresh = folder.json(command);
    let (result, said) = result_and_notes(folder, &format!("{command} {option}"));
    assert!(
        said.contains(".json") && !said.contains(" again\n"),
        "{said}"
    );
    assert_ne!(result["sigma_fb"], fresh["sigma_fb"]);
    assert_agree(&result, &fresh);
}

#[test]
fn a_finished_checkpoint_gives_its_own_result() {
    let folder = Folder::new();
    folder.fetch("version-1/checkpoint.json");
    let (points, sum) = measured(&folder);
    let output = folder.output(&format!("xsec {SETUP} --checkpoint checkpoint.json --json"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("resuming"));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(number(&result["points"]), points);
    assert_eq!(number(&result["sigma_fb"]), sum / points);
}

/// The points of the stored checkpoint, and the sum of their weights.
fn measured(folder: &Folder) -> (f64, f64) {
    let file: Value = serde_json::from_slice(&folder.read("checkpoint.json")).unwrap();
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
    let old: Value = serde_json::from_slice(&folder.read("result.json")).unwrap();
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
    assert_goes_on_from(
        &folder,
        &format!("{command} --seed 2"),
        "--grids grids.json",
    );
    let (kept, _) = measured(&folder);
    let (result, said) =
        result_and_notes(&folder, &format!("{command} --checkpoint checkpoint.json"));
    assert!(
        said.contains("resuming") && !said.contains(" again\n"),
        "{said}"
    );
    assert!(number(&result["points"]) > kept);
    assert_agree(&result, &folder.json(&format!("{command} --seed 3")));
}

/// The options of the files in `version-3`, but for `weights.checkpoint`.
const PAIRS: &str = "muon_pair --sqrt-s 200 --params jk99 --isr --precision 0.02";

#[test]
fn grids_and_a_checkpoint_of_version_3() {
    let folder = Folder::new();
    folder.fetch("version-3/grids.json");
    assert_goes_on_from(
        &folder,
        &format!("xsec {PAIRS} --seed 2"),
        "--grids grids.json",
    );

    // Without the events so far, the run has only its integration to go on from.
    folder.fetch("version-3/killed.lhe.checkpoint");
    let file: Value = serde_json::from_slice(&folder.read("killed.lhe.checkpoint")).unwrap();
    let tally = &file["content"]["stages"][0]["tallies"][0];
    let command =
        format!("generate {PAIRS} --events 20000 --weighted --reweight mass.z=91 -o killed.lhe");
    let (result, said) = result_and_notes(&folder, &command);
    assert!(
        said.contains("resuming") && !said.contains(" again\n"),
        "{said}"
    );
    assert_eq!(
        number(&result["sigma_fb"]),
        number(&tally["sum"]) / number(&tally["points"])
    );
}

weylamp::process! {
    MuonPair: "e+ e- > mu+ mu-" { without h; }
}

/// The run of `version-3/weights.checkpoint`.
fn with_a_further_weight(folder: &Folder) -> (Setup, Run) {
    let mut setup = Setup::new(MuonPair, 200.0);
    setup.parameters = weylamp::Parameters::preset("jk99").unwrap();
    setup.beams.isr = true;
    setup.histograms.push("m(l, l): 2 0 200".parse().unwrap());
    let mut wider = setup.parameters.clone();
    wider.set("width.z", 3.0).unwrap();
    setup.other_weights.push(("wider".into(), wider));
    let mut run = Run::default();
    run.checkpoint = Some(folder.path("weights.checkpoint"));
    (run.precision, run.checkpoint_interval) = (4e-4, Duration::ZERO);
    (setup, run)
}

#[test]
fn further_weights_go_on_from_a_checkpoint() {
    let folder = Folder::new();
    let (setup, run) = with_a_further_weight(&folder);
    let weight = |run: &Run| {
        let result = setup.cross_section(run).unwrap();
        (result.points, serde_json::json!(result.weights[0]))
    };
    let (points, whole) = weight(&run);

    let mut short = run.clone();
    short.max_points = points / 2;
    assert!(setup.cross_section(&short).is_err());
    assert_eq!(folder.names(), ["weights.checkpoint"]);
    assert_eq!(weight(&run).1, whole);

    folder.fetch("version-3/weights.checkpoint");
    assert_agree(&weight(&run).1, &whole);
}

/// Whether `ours` has all of `theirs`. It may have further fields.
fn holds(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (_, Value::Object(fields)) => fields.iter().all(|(key, field)| holds(&ours[key], field)),
        (Value::Array(ours), Value::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| holds(a, b))
        }
        _ => ours == theirs,
    }
}

#[test]
fn a_checkpoint_that_is_read_and_saved_loses_nothing() {
    let folder = Folder::new();
    let read = |path: &std::path::Path| -> Value {
        serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
    };
    for name in [
        "version-2/checkpoint.json",
        "version-3/weights.checkpoint",
        "version-3/killed.lhe.checkpoint",
    ] {
        let (path, copy) = (common::data(name), folder.path("copy"));
        let file = read(&path);
        let restored = stored::load_checkpoint(&path, &file["fingerprint"], &[]).unwrap();
        stored::save_checkpoint(&copy, &file["fingerprint"], &restored.unwrap().state).unwrap();
        assert!(holds(&read(&copy)["content"], &file["content"]), "{name}");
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
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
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
