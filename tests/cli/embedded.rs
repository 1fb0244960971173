//! MadGraph's models, which need no folder.

use crate::{Folder, common, number};
use serde_json::{Value, json};
use weylamp::{MatrixElement, Parameters};

weylamp::process! {
    Tops: "e+ e- > t t~ h" { model mg5_sm; restrict lepton_masses; }
}

fn references() -> Vec<Value> {
    let text = std::fs::read_to_string(common::data("madgraph-models.json")).unwrap();
    serde_json::from_str(&text).unwrap()
}

#[test]
fn their_matrix_elements_are_those_of_the_folders() {
    let folder = Folder::new();
    for case in references() {
        folder.write(
            "p.json",
            json!({"points": [{"momenta": case["momenta"]}]}).to_string(),
        );
        let (line, model, restriction) = (&case["line"], &case["model"], &case["restrict"]);
        let found = folder.json(&format!(
            "eval {line} --model {model} --restrict {restriction} --points p.json"
        ));
        let ratio = number(&found["msq"][0]) / number(&case["msq"]);
        assert!((ratio - 1.0).abs() < 1e-11, "{ratio} for {case}");
    }
}

#[test]
fn the_macro_knows_them() {
    let mut cases = references().into_iter();
    let case = cases
        .find(|case| case["restrict"] == "lepton_masses")
        .unwrap();
    let point: Vec<[f64; 4]> = serde_json::from_value(case["momenta"].clone()).unwrap();
    let mut element = MatrixElement::new(Tops, &Parameters::default()).unwrap();
    common::assert_close(
        element.squared(&point).unwrap(),
        number(&case["msq"]),
        1e-11,
    );
}

#[test]
fn cards_and_names_of_madgraph_apply_and_jobs_merge() {
    let folder = Folder::new();
    // A folder of the same name, such as a run's output, is not the model.
    std::fs::create_dir(folder.path("mg5_sm")).unwrap();
    folder.write("card.dat", "Block yukawa\n 6 86.5 # ymt\n");
    let line = "xsec 'g g > t t~ h' --sqrt-s 900 --precision 0.05 --model mg5_sm";
    let sigma = |options: &str| number(&folder.json(&format!("{line} {options}"))["sigma_fb"]);
    let nominal = sigma("--job 1/2 -o 1.json");
    common::assert_close(sigma("--job 1/2 --params card.dat"), nominal / 4.0, 1e-9);
    common::assert_close(sigma("--job 1/2 --set ymt=346"), nominal * 4.0, 1e-9);

    sigma("--job 2/2 -o 2.json");
    folder.run("merge 1.json 2.json -o both.json");
    sigma("--job 2/2 -o other.json --restrict no_b_mass");
    folder.fails(
        "merge 1.json other.json -o all.json",
        2,
        &["different set-up"],
    );
}

#[test]
fn mistakes_name_the_choices() {
    let folder = Folder::new();
    folder.fails(
        "model mg5_heft --restrict c_mass",
        2,
        &["mg5_heft has no restriction", "no_b_mass"],
    );
    folder.fails("model mg5_ms", 2, &["did you mean `mg5_sm`"]);
    folder.fails("model mg5_sm,Heft", 2, &["no other model can be added"]);
}

#[test]
fn the_card_in_an_event_file_repeats_the_run_with_no_warning() {
    let folder = Folder::new();
    folder.run("generate 'p p > z' --model mg5_sm --pdf nn23lo1 --sqrt-s 13000 --precision 0.1 --events 5 -o z.lhe");
    folder.write("card.toml", crate::card_in(&folder.text("z.lhe")));
    let again = folder.json("run card.toml -o again.lhe");
    assert_eq!(folder.text("again.lhe"), folder.text("z.lhe"));
    assert!(!crate::has_note(&again, "no diagram depends"), "{again}");
}
