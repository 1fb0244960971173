//! Further weights, and where they can be trusted.

use crate::{Folder, assert_agree, has_note, number};

/// Checks which of the weights get a warning.
#[track_caller]
fn assert_warned(options: &str, untrusted: &[&str], trusted: &[&str]) {
    let weights = untrusted.iter().chain(trusted);
    let weights: String = weights
        .map(|change| format!(" --reweight {change}"))
        .collect();
    let command =
        format!("generate {options}{weights} --events 500 --precision 0.02 -o events.lhe");
    let result = Folder::with_toys().json(&command);
    for (changes, expected) in [(untrusted, true), (trusted, false)] {
        for change in changes {
            let is_warned = has_note(&result, &format!("reweighting `{change}`"));
            assert_eq!(is_warned, expected, "{change}: {}", result["notes"]);
        }
    }
}

#[test]
fn a_pole_that_moves_by_many_widths_is_not_covered() {
    let untrusted = ["mass.h=125.3", "mass.h=125.22", "width.h=0.2"];
    let trusted = [
        "mass.h=125.201",
        "mass.z=91.5",
        "width.h=0.008",
        "mass.w=80.5",
        "yukawa.b=1",
    ];
    assert_warned(
        "'e+ e- > z h, z > mu+ mu-, h > b b~' --sqrt-s 240",
        &untrusted,
        &trusted,
    );
    assert_warned(
        "'e+ e- > mu+ mu- b b~' --sqrt-s 240 --cut 'm(l, l) > 10'",
        &["mass.h=125.3"],
        &trusted,
    );
    // Here the Higgs is next to nothing.
    assert_warned(
        "'e+ e- > mu+ mu- e+ e-' --sqrt-s 240 --cut 'pt(l) > 10' --cut 'm(l, l) > 10'",
        &[],
        &["mass.h=120"],
    );
}

#[test]
fn a_coupling_that_was_zero_is_not_covered_where_it_opens_something() {
    let pairs = "'e+ e- > w+ w-, w+ > j j, w- > mu- vm~' --sqrt-s 240 --model Ckm";
    assert_warned(
        &format!("{pairs} --set ckm_s12=0"),
        &["ckm_s12=0.5"],
        &["ckm_s12=0.01"],
    );
    assert_warned(
        &format!("{pairs} --set ckm_s12=0.001"),
        &["ckm_s12=0.5"],
        &["ckm_s12=0"],
    );
    assert_warned(pairs, &[], &["ckm_s12=0.3"]);
    let muons =
        "'e+ e- > mu+ mu-' --sqrt-s 60 --isr --declarations models/zp.txt --model Zp --set gx=0";
    assert_warned(muons, &["gx=5e-3"], &["gx=1e-6"]);
    let anomalous = "'e+ e- > w+ w-' --sqrt-s 500 --model Anomalous";
    assert_warned(anomalous, &[], &["delta_kappa_z=0.02"]);
}

#[test]
fn xsec_gives_a_weight_the_cross_section_of_its_own_run() {
    let (folder, line) = (Folder::new(), "xsec ud_mu --sqrt-s 165 --precision 5e-3");
    let result = folder.json(&format!("{line} --reweight 'heavy: mass.w=80.9'"));
    let weight = &result["weights"][0];
    assert_eq!(weight["name"], "heavy");
    assert_agree(weight, &folder.json(&format!("{line} --set mass.w=80.9")));
    assert!(number(&weight["sigma_fb"]) < 0.95 * number(&result["sigma_fb"]));
    assert_eq!(result["sigma_fb"], folder.json(line)["sigma_fb"]);

    let card =
        "process = 'ud_mu'\nsqrt_s = 165\nprecision = 5e-3\nreweight = ['heavy: mass.w=80.9']";
    folder.write("card.toml", card);
    assert_eq!(folder.json("run card.toml")["weights"], result["weights"]);
    folder.fails(&format!("{line} --reweight mass.q=1"), 2, &["mass.q"]);
}

#[test]
fn each_weight_is_printed_under_the_total() {
    let folder = Folder::new();
    let options = "zh --sqrt-s 240 --reweight 'weak: gf=1.1e-5' --force";
    for line in [
        format!("xsec {options} --job 1/2 -o 1.json"),
        format!("xsec {options} --job 2/2 -o 2.json"),
        "merge 1.json 2.json -o all.json --force".into(),
        format!("generate {options} --events 100 --job 1/2 -o 1.lhe"),
        format!("generate {options} --events 100 --job 2/2 -o 2.lhe"),
        "merge 1.lhe 2.lhe -o all.lhe --force".into(),
    ] {
        let weight = &folder.json(&line)["weights"][0];
        let [sigma, error, size] =
            ["sigma_fb", "error_fb", "effective_size"].map(|field| number(&weight[field]));
        let sigma = weylamp::results::measured(sigma, error);
        let expected = format!("{sigma} fb  weight weak, effective size {size:.0}");
        assert_eq!(folder.run(&line).lines().nth(1).unwrap().trim(), expected);
    }
}

#[test]
fn a_plot_has_the_curves_of_each_weight() {
    let folder = Folder::new();
    folder.run("xsec zh --sqrt-s 240,250 --reweight 'weak: gf=1.1e-5' -o scan.json");
    folder.run("plot scan.json -o scan.svg");
    assert!(folder.text("scan.svg").contains("scan [weak]"));
}
