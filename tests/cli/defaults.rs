//! The Yukawa masses of the light quarks, and the runs that the second release stored with its defaults.

use crate::common::assert_close;
use crate::{Folder, assert_agree, number};
use serde_json::Value;

const STRANGE: &str = "xsec 'mu+ mu- > h > s s~' --sqrt-s 125.2 --precision 0.02";

#[test]
fn the_light_quarks_couple_with_their_running_masses() {
    let folder = Folder::new();
    let width = |quark: &str, options: &str| {
        number(&folder.json(&format!("width 'h > {quark} {quark}~' {options}"))["width_gev"])
    };
    let strange = width("s", "");
    assert_close(width("c", "") / strange, 11.76_f64.powi(2), 2e-3);
    assert_close(width("d", "") / strange, (4.7_f64 / 93.5).powi(2), 2e-3);
    assert_close(width("u", "") / strange, (2.16_f64 / 93.5).powi(2), 2e-3);

    // A file that gives the mass gives the coupling, and leaves those of the other quarks.
    folder.write("own.toml", "mass.s = 0.1178");
    assert_close(width("s", "--params own.toml"), 4.0 * strange, 1e-4);
    assert_eq!(width("b", "--params own.toml"), width("b", ""));
}

fn with_stored(files: &[&str]) -> Folder {
    let folder = Folder::with_toys();
    for file in files {
        folder.fetch(&format!("version-2-defaults/{file}.json"));
    }
    folder
}

/// A new job of this command merges with the stored result.
#[track_caller]
fn merged(folder: &Folder, stored: &str, line: &str) -> Value {
    let new = folder.json(&format!("{line} --seed 2 -o new-{stored}.json"));
    let all = folder.json(&format!(
        "merge {stored}.json new-{stored}.json -o all-{stored}.json"
    ));
    assert_agree(&all, &new);
    new
}

#[test]
fn a_run_of_the_second_release_goes_on_with_its_defaults() {
    let folder = with_stored(&["strange", "strange-grids", "vector", "vector-grids"]);
    let vector =
        "xsec 'e+ e- > mu+ mu-' --model vector --restrict one --sqrt-s 240 --precision 0.02";
    for (stored, line) in [("strange", STRANGE), ("vector", vector)] {
        let new = merged(
            &folder,
            stored,
            &format!("{line} --grids {stored}-grids.json"),
        );
        assert!(new["notes"].to_string().contains("second release"));
    }
}

#[test]
fn results_of_the_second_release_merge_where_the_physics_is_the_same() {
    let folder = with_stored(&["strange", "zh", "tilde"]);
    let new = merged(&folder, "zh", "xsec zh --sqrt-s 240 --precision 0.02");
    assert!(!new["notes"].to_string().contains("release"));
    merged(
        &folder,
        "tilde",
        "xsec 'e+ e- > ~x1 ~x1~' --model tilde --sqrt-s 200 --precision 0.02",
    );

    folder.run(&format!("{STRANGE} --seed 2 -o today.json"));
    let former = "--set yukawa.u=none --set yukawa.d=none --set yukawa.s=none";
    folder.fails("merge strange.json today.json -o mixed.json", 2, &[former]);
    merged(&folder, "strange", &format!("{STRANGE} {former}"));
}

#[test]
fn events_with_a_weight_and_an_auto_width_merge_with_new_ones() {
    let folder = Folder::new();
    folder.fetch("version-2-defaults/weights.lhe");
    let merge = "merge weights.lhe new.lhe -o all.lhe --force";
    let generate = |mass: f64| {
        folder.run(&format!(
            "generate 'e+ e- > z h, z > mu+ mu-' --sqrt-s 240 --set width.z=auto --reweight 'w: mass.z={mass}' \
             --precision 0.01 --events 2 --job 2/2 -o new.lhe --force"
        ))
    };
    generate(91.3);
    folder.run(merge);
    assert_eq!(folder.text("all.lhe").matches("<wgt ").count(), 4);
    generate(91.31);
    folder.fails(merge, 2, &["different set-up"]);
}
