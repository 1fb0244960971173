//! Models in a file of declarations.

use super::{Folder, common, number};

const SCALAR: &str =
    r#"{ parameter lam = 10; scalar sx { pdg: 35, mass: 400 } vertex "h h sx" = lam / 2; }"#;

#[test]
fn a_declared_model_keeps_the_name_of_a_built_in_one() {
    let folder = Folder::new();
    let speed = (1.0 - (2.0 * 125.0_f64 / 400.0).powi(2)).sqrt();
    let exact = 10.0 * 10.0 * speed / (32.0 * std::f64::consts::PI * 400.0);
    for name in ["Mine", "Anomalous", "Ckm", "Heft"] {
        folder.write("mine.txt", format!("model {name} {SCALAR}"));
        let line =
            format!("width 'sx > h h' --declarations mine.txt --model {name} --set mass.h=125");
        common::assert_close(number(&folder.json(&line)["width_gev"]), exact, 1e-12);
    }
}

#[test]
fn a_model_that_nothing_uses_gets_a_note() {
    let folder = Folder::new();
    folder.write("mine.txt", format!("model Mine {SCALAR}"));
    let result = folder.json("xsec 'e+ e- > z h' --sqrt-s 240 --declarations mine.txt");
    assert!(result["notes"].to_string().contains("--model Mine"));
}
