//! Forms of a process line that MadGraph's users write, and decays that overlap.

use crate::common::assert_close;
use crate::{Folder, assert_agree, number};

fn sigma(folder: &Folder, line: &str, options: &str) -> f64 {
    number(&folder.json(&format!("xsec '{line}' {options}"))["sigma_fb"])
}

#[test]
fn a_single_final_particle_may_decay() {
    let folder = Folder::new();
    let line = "e+ e- > z, z > mu+ mu-";
    assert_close(sigma(&folder, line, "--sqrt-s 91.2"), 1992420.0, 1e-3);
    for beams in ["--sqrt-s 30", "--sqrt-s 240", "--sqrt-s 100 --isr"] {
        assert_agree(
            &folder.json(&format!("xsec '{line}' {beams}")),
            &folder.json(&format!("xsec 'e+ e- > z > mu+ mu-' {beams}")),
        );
    }
    folder.fails(
        &format!("xsec '{line}' --sqrt-s 91.2 --narrow"),
        2,
        &["--narrow", "no phase space"],
    );
    for line in [
        "e+ e- > z",
        "e+ e- > all, z > mu+ mu-",
        "e+ e- > z h, h > z, z > mu+ mu-",
    ] {
        folder.fails(
            &format!("xsec '{line}' --sqrt-s 240"),
            2,
            &["final particle"],
        );
    }
}

#[test]
fn the_label_all_has_every_particle_of_the_model() {
    let folder = Folder::with_toys();
    assert_close(
        sigma(
            &folder,
            "e+ e- > z h, z > all all",
            "--sqrt-s 240 --narrow --precision 2e-3",
        ),
        232.44,
        1e-2,
    );
    let width = |words: &str| number(&folder.json(&format!("width {words}"))["width_gev"]);
    assert_close(width("'w+ > all all'"), width("w+"), 1e-9);
    assert_close(
        width("'sx > all all' --model branch-cut"),
        0.0387762 + 0.000497154 + 0.0341989,
        1e-5,
    );
    assert_eq!(
        width("'z > all all' --define 'all = b b~'"),
        width("'z > b b~'")
    );
    folder.write("own.txt", r#"Top: "t > all all";"#);
    let listed = folder.run("list --declarations own.txt");
    assert!(listed.contains("t > b w+"), "{listed}");
}

#[test]
fn a_line_may_start_with_a_negative_code() {
    let folder = Folder::new();
    let named = sigma(&folder, "e+ e- > ta+ ta-", "--sqrt-s 91");
    assert_eq!(sigma(&folder, "-11 11 > -15 15", "--sqrt-s 91"), named);
    folder.write("card.toml", "process = '-11 11 > -15 15'\nsqrt_s = 91");
    assert_eq!(folder.json("run card.toml")["sigma_fb"], named);
    assert_eq!(folder.run("width -24"), folder.run("width w-"));
    assert_eq!(
        folder.run("width '-6>-5 -24'"),
        folder.run("width 't~ > b~ w-'")
    );
    folder.run("generate --sqrt-s 91 '-13 13 → 5 -5' '-13 13 > 4 -4' --events 1 -o pairs.lhe");
    folder.run("diagrams '-13 13 > 5 -5' -o pairs.svg");
    folder.fails("xsec zh -x", 2, &["-x"]);
}

const ON_SHELL: &str = "--sqrt-s 365 --narrow --precision 5e-3";

#[test]
fn decays_that_are_the_same_count_once() {
    let folder = Folder::new();
    let line = "e+ e- > z z, z > mu+ mu-, z > mu+ mu- / a";
    assert_close(
        sigma(&folder, line, "--sqrt-s 240 --narrow --precision 2e-3"),
        1.3093,
        1e-2,
    );
    for (twice, once) in [
        ("z h, z > l+ l-, z > mu- mu+ QED=1", "z h, z > l+ l-"),
        (
            "t t~, (t > b w+, w+ > e+ ve), (t > b w+ / h, w+ > e+ ve $$ z)",
            "t t~, (t > b w+, w+ > e+ ve)",
        ),
    ] {
        let run = |line: &str| sigma(&folder, &format!("e+ e- > {line}"), ON_SHELL);
        assert_eq!(run(twice), run(once));
    }
}

#[test]
fn decays_that_share_a_part_are_refused() {
    let folder = Folder::new();
    for line in [
        "z h, h > e+ e- ve ve~, h > e+ e- ve ve~ / z",
        "z z, z > ta+ ta-{L}, z > ta+ ta-",
        "t t~, t > b w+, t > b e+ ve",
        "t t~, t > b w+, (t > b w+, w+ > e+ ve)",
        "t t~, t > b e+ ve, (t > b w+, w+ > l+ vl)",
        "z h, (h > z mu+ mu-, z > e+ e-, z > e+ e-{R})",
        "z h, z > e+ e-, z > e+ e- NP=0",
        "z h, z > e+ e- NP^2<=1, z > e+ e- NP^2==1",
    ] {
        folder.write("own.txt", SHIFTED);
        let line =
            format!("xsec 'e+ e- > {line}' {ON_SHELL} --declarations own.txt --model Shifted");
        folder.fails(&line, 2, &["overlap", "count twice"]);
    }
    let both = "'e+ e- > z h, z > mu+ mu-' 'e+ e- > z h, z > mu- mu+ / a'";
    assert!(
        folder.json(&format!("xsec {both} {ON_SHELL}"))["notes"]
            .to_string()
            .contains("counted twice")
    );
}

/// A second term in the vertex of the Z and the electron.
const SHIFTED: &str = r#"model Shifted { vertex "e- e+ z" { left: 0.05 } }"#;

#[test]
fn decays_with_no_common_part_add_up() {
    let folder = Folder::new();
    folder.write("own.txt", SHIFTED);
    let run = |decays: &str| {
        let result = folder.json(&format!(
            "xsec 'mu+ mu- > z h, {decays}' {ON_SHELL} --declarations own.txt --model Shifted"
        ));
        assert!(!result["notes"].to_string().contains("twice"));
        result
    };
    for (parts, whole) in [
        ("z > ta+ ta-{L}, z > ta+ ta-{R}", "z > ta+ ta-"),
        ("z > e+ e- NP^2==0, z > e+ e- NP^2>=1", "z > e+ e-"),
        // Two Z bosons are too heavy for the Higgs, so they hold nothing of the second decay.
        ("h > z z, h > z ve ve~", "h > z ve ve~"),
    ] {
        assert_agree(&run(parts), &run(whole));
    }
}
