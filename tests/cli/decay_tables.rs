//! Decay tables: in a parameter card, and as the channels of a chain.

use crate::{Folder, common, has_note, number};
use serde_json::Value;

const ZH: &str = "--sqrt-s 400 --massless e --narrow --precision 3e-3";

fn sigma(result: &Value) -> f64 {
    number(&result["sigma_fb"])
}

/// At 162 GeV the two off-shell channels of W⁺W⁻ share one cascade.
#[test]
fn an_inclusive_decay_has_the_branching_ratios_of_the_table() {
    let folder = Folder::new();
    for mass in [125, 162] {
        let set = format!("--set mass.h={mass} --set width.h=auto");
        let chain = folder.json(&format!("xsec 'e+ e- > z h, h > *' {ZH} {set}"));
        let production = folder.json(&format!(
            "xsec 'e+ e- > z h' --sqrt-s 400 --massless e --set mass.h={mass}"
        ));
        common::assert_close(sigma(&chain), sigma(&production), 0.012);

        let table = folder.json(&format!("width h --massless e --precision 5e-3 {set}"));
        let largest = &table["channels"][0];
        let mut terms = chain["terms"].as_array().unwrap().iter();
        let term = terms.find(|term| {
            term["process"]
                .as_str()
                .unwrap()
                .ends_with(largest["decay"].as_str().unwrap())
        });
        common::assert_close(
            sigma(term.unwrap()) / sigma(&chain),
            number(&largest["branching"]),
            0.05,
        );
    }
}

#[test]
fn notes_say_how_much_of_the_width_a_chain_has() {
    let folder = Folder::new();
    let pairs = folder.json(&format!("xsec 'e+ e- > z h, h > all all' {ZH}"));
    assert!(has_note(&pairs, "leaves out 24."), "{}", pairs["notes"]);
    let whole = folder.json(&format!("xsec 'e+ e- > z h, z > *' {ZH} --set width.z=5"));
    assert!(has_note(&whole, "add up to 48."), "{}", whole["notes"]);
}

#[test]
fn a_scan_that_would_change_the_channels_is_refused() {
    let scan = format!("xsec 'e+ e- > z h, z > *' {ZH} --scan mass.b=4,50");
    Folder::new().fails(&scan, 2, &["`z > *`", "mass.b", "other channels"]);
}

/// The width and the branching ratios under `DECAY code`.
fn decay(card: &str, code: i32) -> (f64, Vec<f64>) {
    let head = format!("DECAY {code} ");
    let mut lines = card.lines().skip_while(|line| !line.starts_with(&head));
    let word = |line: &str, at: usize| line.split_whitespace().nth(at).unwrap().parse().unwrap();
    let width = word(lines.next().unwrap(), 2);
    (
        width,
        lines
            .take_while(|line| line.starts_with(' '))
            .map(|line| word(line, 0))
            .collect(),
    )
}

#[test]
fn a_card_gives_back_the_parameters_and_the_widths() {
    let folder = Folder::new();
    let ufo = format!("--model {}", common::data("ufo/standard").display());
    for model in ["", &ufo] {
        let given = format!("{model} --set mass.t=180 --set width_scheme=timelike");
        let table = folder.json(&format!(
            "width all {given} --precision 1e-2 -o card.dat --force"
        ));
        let card = folder.text("card.dat");
        let particles = table["particles"].as_array().unwrap();
        assert_eq!(
            Vec::from_iter(particles.iter().map(|own| &own["name"])),
            ["w+", "z", "h", "t"]
        );
        let mut widths = String::new();
        for own in particles {
            let (width, ratios) = decay(&card, number(&own["pdg"]) as i32);
            assert_eq!(width, number(&own["width_gev"]));
            common::assert_close(ratios.iter().sum(), 1.0, 1e-4);
            widths += &format!(
                " --set width.{}={width}",
                own["name"].as_str().unwrap().trim_end_matches('+')
            );
        }
        let xsec = |options: &str| {
            folder.json(&format!(
                "xsec 'e+ e- > t t~ h, t > b w+, h > b b~' --sqrt-s 600 --precision 2e-2 {options}"
            ))
        };
        let read = xsec(&format!("{model} --params card.dat"));
        common::assert_close(
            sigma(&read),
            sigma(&xsec(&format!("{given} {widths}"))),
            1e-6,
        );
    }
}

#[test]
fn a_card_names_what_it_cannot_hold() {
    let folder = Folder::new();
    let width = folder.json("width w- --set width_scheme=running -o card.dat");
    assert!(has_note(&width, "width_scheme=running"));
    assert_eq!(
        decay(&folder.text("card.dat"), 24).0,
        number(&width["width_gev"])
    );
    folder.fails("width z -o card.dat", 2, &["card.dat", "--force"]);
    folder.fails("width 'z > b b~' -o other.dat", 2, &["total widths"]);
}
