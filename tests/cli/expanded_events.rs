//! `generate --expand`: the weight of each event as a polynomial.

use crate::expansions::{EFT, folder, monomials, terms};
use crate::{Folder, card_in, has_note, number};
use serde_json::Value;

/// The further weights of each event in a Les Houches file.
fn weights(text: &str) -> Vec<Vec<f64>> {
    let value = |text: &str| {
        text.split(['>', '<'])
            .nth(1)
            .unwrap()
            .trim()
            .parse()
            .unwrap()
    };
    let of_event = |event: &str| event.split("<wgt").skip(1).map(value).collect();
    text.split("<event>").skip(1).map(of_event).collect()
}

/// Over the unweighted events of a run, the r.m.s. of what the polynomial leaves of a reweighting to each point.
fn residues<const N: usize, const M: usize>(
    run: &str,
    names: [&str; N],
    points: [[f64; N]; M],
) -> [f64; M] {
    let points = points.map(|values| Vec::from_iter(names.into_iter().zip(values)));
    let mut line = format!(
        "generate {run} --events 200 --precision 0.03 -o events.lhe --expand {}",
        names.join(",")
    );
    for (at, point) in points.iter().enumerate() {
        let changes = Vec::from_iter(point.iter().map(|(name, value)| format!("{name}={value}")));
        line += &format!(" --reweight 'point{at}: {}'", changes.join(","));
    }
    let folder = folder();
    let result = folder.json(&line);
    let events = weights(&folder.text("events.lhe"));
    std::array::from_fn(|at| {
        let factors = monomials(&result, &points[at]);
        let square = |event: &Vec<f64>| {
            assert_eq!(event.len(), M + factors.len() - 1);
            let sum: f64 = event[M..]
                .iter()
                .zip(&factors[1..])
                .map(|(a, b)| a * b)
                .sum();
            ((1.0 + sum) / event[at] - 1.0).powi(2)
        };
        (events.iter().map(square).sum::<f64>() / events.len() as f64).sqrt()
    })
}

#[test]
fn it_is_exact_where_the_amplitudes_are_linear() {
    let quarks = "'e+ e- > b b~ g h NP<=1' --sqrt-s 500 --polarisation 0.3,-0.8 --cut 'pt(g) > 20' --scale ht";
    let [residue] = residues(
        &format!("{quarks} {EFT}"),
        ["cHW", "cHe", "ceZ"],
        [[1.5, -2.0, 3.0]],
    );
    assert!(residue < 1e-8, "{residue}");
    let decay = format!("'h > z e+ e- NP<=1' {EFT} --cut 'm(l, l) > 5'");
    let [residue] = residues(&decay, ["cHW", "cHe"], [[1.5, -2.0]]);
    assert!(residue < 1e-8, "{residue}");
    let protons = "'p p > w+ a j' --model Anomalous --sqrt-s 13000 --cut 'pt(a) > 50' --cut 'pt(j) > 50' --cut 'dR(a, j) > 1'";
    let [residue] = residues(protons, ["lambda_a", "delta_kappa_a"], [[0.1, -0.4]]);
    assert!(residue < 1e-8, "{residue}");
}

/// With the terms of second order right, half the shift leaves an eighth.
#[track_caller]
fn assert_third_order<const N: usize>(
    run: &str,
    names: [&str; N],
    origin: [f64; N],
    shift: [f64; N],
) {
    let at = |share: f64| std::array::from_fn(|k| origin[k] + share * shift[k]);
    let set = String::from_iter(
        names
            .iter()
            .zip(origin)
            .map(|(name, value)| format!(" --set {name}={value}")),
    );
    let [whole, half] = residues(&format!("{run} {set}"), names, [at(1.0), at(0.5)]);
    assert!(
        whole < 1e-2 && (7.0..9.0).contains(&(whole / half)),
        "{whole} and {half}"
    );
}

#[test]
fn it_follows_inputs_masses_and_widths_to_the_second_order() {
    // The width of the W is a formula, and that of the Z is computed from its decays.
    let run = format!("'e+ e- > ve ve~ h NP<=1' {EFT} --sqrt-s 240 --set WZ=auto");
    assert_third_order(
        &run,
        ["cHW", "cHe", "MZ", "MW"],
        [0.0, 0.0, 91.2, 80.4],
        [0.01, 0.05, 0.005, -0.008],
    );
    let narrow =
        format!("'e+ e- > z h NP<=1, z > e+ e- NP<=1' {EFT} --sqrt-s 240 --set WZ=auto --narrow");
    assert_third_order(&narrow, ["cHW", "cHe"], [0.5, 0.0], [0.03, 0.05]);
    let complex =
        "'e+ e- > u d~ mu- vm~' --sqrt-s 200 --set width_scheme=complex --set width.w=auto";
    assert_third_order(complex, ["mass.w", "gf"], [80.4, 1.2e-5], [0.02, 5e-8]);
    // Here the width of the W is in the mixing angle alone.
    let muons = complex.replace("u d~ mu- vm~", "mu+ mu-");
    assert_third_order(&muons, ["alpha_inv"], [132.0], [2.0]);
}

#[test]
fn it_follows_two_insertions() {
    let run = "'e+ e- > w+ w- a' --model Anomalous --sqrt-s 500 --cut 'pt(a) > 20'";
    assert_third_order(
        run,
        ["lambda_a", "delta_kappa_z", "a0_aa"],
        [0.0; 3],
        [1e-3, 2e-3, 1e-7],
    );
}

fn names(result: &Value, list: &str) -> Vec<Value> {
    Vec::from_iter(
        result[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| own["name"].clone()),
    )
}

#[test]
fn files_name_the_terms_and_merge_and_their_card_repeats_them() {
    let folder = folder();
    let run =
        format!("generate 'e+ e- > z h NP<=1' {EFT} --sqrt-s 240 --events 500 --expand cHW,cHe");
    let first = folder.json(&format!("{run} --job 1/2 -o 1.lhe"));
    assert!(!has_note(&first, "too few"));
    folder.run(&format!("{run} --job 2/2 -o 2.lhe"));
    let merged = folder.json("merge 1.lhe 2.lhe -o all.lhe");
    assert_eq!(names(&merged, "weights"), names(&first, "expansion")[1..]);
    for (of_events, term) in merged["weights"]
        .as_array()
        .unwrap()
        .iter()
        .zip(&terms(&merged)[1..])
    {
        crate::assert_agree(of_events, term);
        assert!(number(&term["error_fb"]) < number(&of_events["error_fb"]));
    }
    let text = folder.text("1.lhe");
    assert!(
        text.contains("<weightgroup name=\"expansion\"")
            && text.contains("<weight id=\"4\">cHW*cHe</weight>")
    );
    folder.write("card.toml", card_in(&text));
    folder.run("run card.toml -o again.lhe");
    assert_eq!(weights(&folder.text("again.lhe")), weights(&text));
    folder.run(&format!("{run} -o events.hepmc"));
    assert!(
        folder
            .text("events.hepmc")
            .contains("W nominal\\|cHW\\|cHe\\|cHW^2\\|cHW*cHe\\|cHe^2\n")
    );
}

#[test]
fn events_that_miss_a_term_are_warned_of_or_refused() {
    let folder: Folder = folder();
    let options = format!(
        "{EFT} --sqrt-s 240 --events 500 --precision 0.01 --cut 'pt(h) > 20' --expand cHW -o events.lhe --force"
    );
    let both = format!("generate 'e+ e- > z h NP<=1' 'e+ e- > a h NP<=1' {options}");
    assert!(has_note(&folder.json(&both), "too few where cHW would act"));
    assert!(!has_note(
        &folder.json(&format!("{both} --set cHW=3")),
        "too few"
    ));
    folder.fails(
        &format!("generate 'e+ e- > a h NP<=1' {options}"),
        2,
        &["origin of the expansion", "--set"],
    );
    let mass = "generate 'e+ e- > z h' --sqrt-s 240 --events 10 --expand mass.h -o other.lhe";
    folder.fails(mass, 2, &["`mass.h`", "an event cannot follow"]);
}
