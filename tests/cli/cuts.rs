//! What the command says of cuts and beams.

use crate::{Folder, number};

#[test]
fn a_cut_or_histogram_that_skips_processes_says_so_once() {
    let folder = Folder::new();
    let options = "--sqrt-s 250 --precision 5% --cut 'pt(h) > 50' --histogram 'E(z): 2 0 250'";
    let notes = |processes: &str, more: &str| {
        let result = folder.json(&format!("xsec {processes} {options} {more}"));
        let notes = result["notes"].as_array().unwrap().iter();
        let texts = notes.map(|note| note.as_str().unwrap().to_owned());
        texts
            .filter(|text| text.contains("skips"))
            .collect::<Vec<_>>()
    };
    assert!(notes("zh", "").is_empty());
    let two = notes("ud_mu zh", "--cut 'E(3) > 1 and E(l) > 1'");
    assert_eq!(two.len(), 3, "{two:?}");
    assert!(two[0].starts_with("the cut 'pt(h) > 50' skips e+ e- > u d~ mu- vm~,"));
    assert!(two[1].starts_with("a part of the cut") && two[1].contains("skips e+ e- > z h,"));
    assert!(two[2].starts_with("the histogram of E(z) skips e+ e- > u d~ mu- vm~,"));
    let many = notes("ud_mu cs_mu ud_tau muon_pair w_pair zh", "");
    assert!(
        many.len() == 2 && many[0].contains("and 2 more"),
        "{many:?}"
    );
}

#[test]
fn a_process_that_a_count_rejects_is_zero() {
    let sum = Folder::new().json("xsec muon_pair zh --sqrt-s 250 --cut 'any(pt(h) > 5)'");
    assert_eq!(sum["terms"][0]["sigma_fb"], 0.0);
    assert!(number(&sum["terms"][1]["sigma_fb"]) > 0.0);
    assert!(
        sum["notes"]
            .to_string()
            .contains("leave nothing of e+ e- > mu+ mu-")
    );
}

#[test]
fn mistakes_in_a_cut_are_named() {
    let folder = Folder::new();
    for (cut, cause) in [
        ("pt(l[3]) > 1", "no more than 2"),
        ("pt(l[0]) > 1", "a rank runs from 1"),
        ("pt(3[1]) > 1", "cannot be ranked"),
        ("pt(missing) > 1", "`missing` matches no final particle"),
        ("pt(l) > 1 or pt(h) > 1", "`h` matches no final particle"),
        ("count(pt(l) > 1) > 1.5", "whole number"),
        ("count(pt(l) > 1) < 0", "no count lies"),
        ("count(pt(l) > 1)", "and a value"),
        ("any(pt(mu+) > 1 and pt(mu-) > 1)", "the same particle"),
        ("any(count(pt(l) > 1) > 1)", "within each other"),
        ("pt(l) == 1", "only a count"),
        ("(pt(l) > 1", "expected `)`"),
        ("m(mu- mu+) > 1", "expected `)`"),
        ("count(pt(l) > 1) > 2", "the cuts pass nothing"),
    ] {
        folder.fails(
            &format!("xsec muon_pair --sqrt-s 91 --cut '{cut}'"),
            2,
            &[cause],
        );
    }
}

#[test]
fn a_target_at_rest_in_flags_cards_and_event_files() {
    let folder = Folder::new();
    let options = "--set mass.e=0.0005 --precision 1%";
    let flags = folder.json(&format!("xsec muon_pair --beam-energies 50,rest {options}"));
    assert!((number(&flags["sqrt_s"]).powi(2) - 0.050_000_5).abs() < 1e-15);
    let by_mass = folder.json(&format!(
        "xsec muon_pair --beam-energies 50,0.0005 {options}"
    ));
    assert_eq!(by_mass["sigma_fb"], flags["sigma_fb"]);

    folder.run(&format!(
        "generate muon_pair --beam-energies 50,REST --spread 1% --events 20 -o first.lhe {options}"
    ));
    let events = folder.text("first.lhe");
    let start = events.find("command = ").unwrap();
    let card = &events[start..start + events[start..].find("\n<").unwrap()];
    assert!(card.contains("beam_energies = [50.0,\"rest\"]"), "{card}");
    assert!(events.contains("a target at rest has no energy spread"));
    folder.write("card.toml", card);
    folder.run("run card.toml -o second.lhe");
    assert_eq!(folder.text("second.lhe"), events);

    for (energies, cause) in [
        ("rest,rest", "only one of the two"),
        ("50,rest --set mass.e=0", "massless"),
        ("50,0", "`rest`"),
        ("50,resting", "not a number"),
        ("40,rest", "below the threshold"),
    ] {
        folder.fails(
            &format!("xsec muon_pair --beam-energies {energies}"),
            2,
            &[cause],
        );
    }
}

#[test]
fn a_direct_particle_comes_from_no_decay() {
    let folder = Folder::new();
    let sigma = |cut: &str| {
        let line = "'e+ e- > mu+ mu- h, h > ta+ ta-' --sqrt-s 250 --precision 2%";
        number(&folder.json(&format!("xsec {line} --cut '{cut}'"))["sigma_fb"])
    };
    assert_eq!(sigma("pt(direct l) > 30"), sigma("pt(mu) > 30"));
    assert_eq!(sigma("pt(direct l[2]) > 30"), sigma("pt(mu[2]) > 30"));
    assert_eq!(sigma("pt(direct h) > 30"), sigma("pt(h) > 30"));
    assert!(sigma("pt(l) > 30") < 0.9 * sigma("pt(mu) > 30"));
}
