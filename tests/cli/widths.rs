//! Total and `auto` widths: gauge cancellations, thresholds, and what depends on them.

use crate::common::{assert_close, data};
use crate::{Folder, assert_agree, number};
use serde_json::Value;

const DOUBLET: &str = "--declarations models/doublet.txt --model Doublet --precision 2e-3";

/// A heavy neutrino; a partner of the top; and scalars whose daughters have no two-body decay, or next to no width.
const MODELS: &str = r#"
model Lepton {
    fermion n { pdg: 9000001, mass: 80 }
    vertex "e- n~ w+" { left: 1e-3 }
    vertex "ve n~ z" { left: 1e-3 }
}
model Partner {
    fermion tp { pdg: 8, mass: 270, charge: 2/3, colour: 3 }
    scalar phi { pdg: 9000001, mass: 100 }
    vertex "t tp~ phi" { left: 0.3 }
}
model Chain {
    parameter g = 1;
    scalar x { pdg: 9000001, mass: 101 }
    scalar y { pdg: 9000002, mass: 100 }
    scalar p { pdg: 9000003, mass: 1 }
    scalar q { pdg: 9000004, mass: 2 }
    vertex "x y p" = 1;
    vertex "y q q q" = g;
}"#;

fn folder() -> Folder {
    let folder = Folder::with_toys();
    folder.write("toys.txt", MODELS);
    folder
}

fn width(folder: &Folder, arguments: &str) -> f64 {
    number(&folder.json(&format!("width {arguments}"))["width_gev"])
}

fn channel(width: &Value, decay: &str) -> Option<f64> {
    let mut channels = width["channels"].as_array().unwrap().iter();
    let found = channels.find(|channel| channel["decay"] == decay);
    found.map(|channel| number(&channel["width_gev"]))
}

fn has_note(result: &Value, text: &str) -> bool {
    let mut notes = result["notes"].as_array().unwrap().iter();
    notes.any(|note| note.as_str().unwrap().contains(text))
}

#[test]
fn a_gauge_cancellation_stays_whole() {
    let folder = folder();
    let total = folder.json(&format!("width na {DOUBLET}"));
    assert_close(number(&total["width_gev"]), 14.6, 0.045);
    let whole = width(&folder, &format!("'na > w+ w- nb' {DOUBLET}"));
    assert_close(channel(&total, "na > w+ w- nb").unwrap(), whole, 0.01);

    // The Higgs is on shell in one of the diagrams that cancel, and that cascade counts once.
    let options = format!("{DOUBLET} --set mass.h=300 --set width.h=8.5");
    let line = |line: &str| width(&folder, &format!("'{line}' {options}"));
    let cascade = line("na > h nb") * line("h > w+ w-") / 8.5;
    let sum = line("na > z nb") + line("na > h nb") + line("na > w+ w- nb") - cascade;
    assert_close(width(&folder, &format!("na {options}")), sum, 5e-3);
}

#[test]
fn the_top_just_above_its_threshold_has_its_three_body_width() {
    let total = folder().json("width t --set mass.t=84.53");
    assert_close(number(&total["width_gev"]), 0.005_585_4, 5e-3);
    assert!(has_note(&total, "t > b w+ are taken off shell"));
}

#[test]
fn a_width_has_no_step_at_a_threshold() {
    let folder = folder();
    let mass = |species: &str| {
        weylamp::Parameters::default()
            .get(&format!("mass.{species}"))
            .unwrap()
    };
    let (w, z, t, b) = (mass("w"), mass("z"), mass("t"), mass("b"));
    for (parent, model, threshold) in [
        ("t", "", w + b),
        ("h", "", 2.0 * w),
        ("h", "", 2.0 * z),
        ("n", "--model Lepton", w + mass("e")),
        ("n", "--model Lepton", z),
        ("tp", "--model Partner", t + 100.0),
        ("tp", "--model Partner", w + b + 100.0),
        ("x", "--model Chain --set g=30", 101.0),
    ] {
        let [below, above] = [-1e-4, 1e-4].map(|step| {
            let mass = threshold + step;
            let options = format!("--declarations toys.txt {model} --precision 3e-3");
            width(
                &folder,
                &format!("{parent} {options} --set mass.{parent}={mass}"),
            )
        });
        assert!(
            (above / below - 1.0).abs() < 0.02,
            "{parent} at {threshold}: {below}, {above}"
        );
    }
}

/// The four-body line has both W off shell, and each gives e ν or μ ν in one case of nine.
#[test]
fn two_daughters_are_off_shell_at_once() {
    let folder = folder();
    for mass in [155.0, 160.7, 165.0] {
        let options = format!("--set mass.h={mass} --set width.w=2.04164 --precision 2e-3");
        let total = folder.json(&format!("width h {options}"));
        let channels = total["channels"].as_array().unwrap().iter();
        let with_w = channels.filter(|own| own["decay"].as_str().unwrap().contains(" w"));
        let sum: f64 = with_w.map(|own| number(&own["width_gev"])).sum();
        let leptons = width(&folder, &format!("'h > e+ ve mu- vm~' {options}"));
        assert_close(sum, 81.0 * leptons, 0.015);
    }
}

#[test]
fn the_off_shell_width_passes_into_the_on_shell_one() {
    let folder = folder();
    let ratio = |mass: f64| {
        let of = |decay: &str| width(&folder, &format!("{decay} --set mass.t={mass}"));
        of("t") / of("'t > b w+'")
    };
    let ratios = [110.0, 115.0, 120.0, 125.0, 130.0].map(ratio);
    assert!(
        ratios
            .windows(2)
            .all(|pair| (pair[1] - pair[0]).abs() < 0.01),
        "{ratios:?}"
    );
    assert_eq!(ratios[4], 1.0);
    // There the computed width is below the on-shell one, which is no mistake in the parameters.
    folder.run(
        "xsec 'e+ e- > t t~' --sqrt-s 300 --decay 't > b w+' --set mass.t=110 --set width.t=auto",
    );
}

#[test]
fn a_threshold_that_is_out_of_reach_gets_a_warning() {
    let folder = folder();
    let options = "--declarations toys.txt --model Chain --set width.y=1e-8";
    let warns = |command: &str, mass: f64| {
        let result = folder.json(&format!("{command} {options} --set mass.x={mass}"));
        has_note(&result, "x > y p is so near its threshold")
    };
    for command in [
        "width x",
        "xsec 'e+ e- > mu+ mu-' --sqrt-s 50 --set width.x=auto",
    ] {
        assert!(warns(command, 101.0005) && !warns(command, 102.0));
    }
}

#[test]
fn negligible_channels_are_counted_and_not_listed() {
    let total = folder().json("width z");
    let channels = total["channels"].as_array().unwrap();
    assert_eq!(channels.len(), 11);
    let listed: f64 = channels.iter().map(|own| number(&own["branching"])).sum();
    assert!((1e-8..1e-6).contains(&(1.0 - listed)), "{listed}");
}

#[test]
fn threads_and_the_cache_change_no_digit() {
    let folder = folder();
    let run = |threads: usize| {
        let mut command = folder.command(&format!(
            "width h --set mass.h=70 --threads {threads} --json"
        ));
        command.env("WEYLAMP_CACHE", folder.path("cache"));
        command.output().unwrap().stdout
    };
    let first = run(1);
    assert!(folder.path("cache").read_dir().unwrap().count() > 0);
    assert_eq!(first, run(3));
}

#[test]
fn runs_that_were_stored_with_an_auto_width_go_on() {
    let folder = folder();
    for file in ["higgs-grids.json", "higgs.json", "top-grids.json"] {
        folder.fetch(&format!("auto-widths/{file}"));
    }
    let old: Value = serde_json::from_slice(&folder.read("higgs.json")).unwrap();
    let higgs =
        "xsec 'e+ e- > z h, h > b b~' --sqrt-s 240 --narrow --set width.h=auto --precision 0.02";
    let resumed = folder.json(&format!("{higgs} --grids higgs-grids.json --seed 2"));
    assert_eq!(resumed["setup"], old["setup"]);
    assert!(!has_note(&resumed, "start afresh"));
    let other = format!("{higgs} --grids higgs-grids.json --set mass.h=126");
    folder.fails(&other, 2, &["mass.h"]);
    folder.run(&format!("{higgs} --seed 2 -o new.json"));
    assert_agree(&folder.json("merge higgs.json new.json -o all.json"), &old);

    // That release gave this width 20 times too low.
    let top = folder.json(
        "xsec 'e+ e- > t t~, t > b mu+ vm' --sqrt-s 200 --narrow --set mass.t=84.53 \
         --set width.t=auto --precision 0.02 --grids top-grids.json",
    );
    assert!(has_note(&top, "width.t = 2.8651e-4") && has_note(&top, "start afresh"));
}

#[test]
fn a_parameter_that_acts_through_a_width_is_not_idle() {
    let folder = folder();
    folder.write("auto.dat", "BLOCK KAPPA\n 6 1\nDECAY 25 Auto\n");
    let model = data("ufo/standard");
    let idle = |command: &str| {
        let options = format!(
            "--sqrt-s 240 --precision 0.02 --model '{}'",
            model.display()
        );
        let result = folder.json(&format!("{command} {options}"));
        let mut notes = result["notes"].as_array().unwrap().iter();
        let names = notes.find_map(|note| note.as_str()?.strip_prefix("no diagram depends on "));
        names.map_or(String::new(), |names| {
            names.split(';').next().unwrap().to_owned()
        })
    };
    let chain = "'e+ e- > z h, h > e+ e-' --narrow";
    let events = format!("generate {chain} --events 5 -o a.lhe --force");
    let production = "xsec 'e+ e- > z h' --decay 'h > b b~' --set WH=0.01";
    let no_higgs = "xsec 'e+ e- > ve ve~'";
    for (command, names) in [
        (format!("xsec {chain} --set kb=0.5"), "kb"),
        (format!("xsec {chain} --set kb=0.5 --set WH=auto"), ""),
        (format!("xsec {chain} --set kb=0.5 --set width.h=auto"), ""),
        (format!("xsec {chain} --set kb=0.5 --params auto.dat"), ""),
        (format!("xsec {chain} --set MH=120 --set WH=0.01"), ""),
        (format!("{events} --reweight kb=0.5"), "kb"),
        (format!("{events} --reweight kb=0.5 --set WH=auto"), ""),
        (format!("{production} --set kb=0.5"), ""),
        (format!("{production} --set kt=0.5"), "kt"),
        (format!("{no_higgs} --set kb=0.5 --set WH=auto"), "kb"),
        (
            format!("{no_higgs} --set mass.t=170 --set WH=0.01"),
            "MT or WH",
        ),
    ] {
        assert_eq!(idle(&command), names, "{command}");
    }
}
