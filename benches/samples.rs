//! Whole runs of the command: large processes on one thread, and a million four-fermion events.
//! Each line gives the time with nothing cached, and then with the kernels in the cache.

use serde_json::Value;
use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

struct Case {
    line: &'static str,
    options: &'static str,
    cuts: &'static [&'static str],
}

const CASES: [Case; 6] = [
    Case {
        line: "e+ e- > b b~ u d~ mu- vm~",
        options: "--sqrt-s 500 --isr --events 20000",
        cuts: &[],
    },
    Case {
        line: "e+ e- > ve ve~ mu+ mu- ta+ ta-",
        options: "--sqrt-s 240 --isr --events 2000",
        cuts: &["m(l, l) > 4"],
    },
    Case {
        line: "mu+ mu- > vm vm~ u d~ s c~",
        options: "--sqrt-s 10000 --events 10000",
        cuts: &["m(q, q) > 10"],
    },
    Case {
        line: "e+ e- > e+ ve e- ve~",
        options: "--sqrt-s 365 --isr --events 50000",
        cuts: &["m(l, l) > 4"],
    },
    Case {
        line: "e+ e- > u d~ mu- vm~ a a",
        options: "--sqrt-s 240 --events 10000",
        cuts: &["E(a) > 1", "m(q, a) > 1"],
    },
    Case {
        line: "e+ e- > b b~ g g g g",
        options: "--sqrt-s 360 --events 2000",
        cuts: &["E(j) > 10", "m(j, j) > 10"],
    },
];

const JETS: [&str; 3] = ["pt(j) > 30", "abs(eta(j)) < 5", "dR(j, j) > 0.4"];
const ONE_JET: &[&str] = JETS.split_at(2).0;
const LEPTONS: [&str; 3] = ["pt(l) > 25", "abs(eta(l)) < 2.5", "dR(j, l) > 0.4"];
const ON_THE_Z: [&str; 1] = ["66 < m(e+, e-) < 116"];

/// Each is 10,000 events from protons at 13 TeV: the line, its scale and its cuts.
const HADRON_CASES: [(&str, &str, &[&[&str]]); 12] = [
    ("p p > t t~ QED=0", "ht/2", &[]),
    (
        "p p > e+ e- QED=2",
        "sqrt_s",
        &[&["pt(l) > 25", "abs(eta(l)) < 2.5", "m(e+, e-) > 60"]],
    ),
    (
        "p p > j j QED=0",
        "ht/2",
        &[&["pt(j) > 100", "abs(eta(j)) < 2.5"]],
    ),
    (
        "p p > h j j $$ w+ w- z QED=3 QCD=0",
        "80.419",
        &[&[
            "pt(j) > 20",
            "abs(eta(j)) < 5",
            "dR(j, j) > 0.4",
            "m(j, j) > 400",
        ]],
    ),
    ("p p > e+ ve j QED=2", "ht/2", &[ONE_JET, &LEPTONS]),
    (
        "p p > e+ e- j QED=2",
        "ht/2",
        &[ONE_JET, &LEPTONS, &ON_THE_Z],
    ),
    (
        "p p > e+ e- j j QED=2",
        "ht/2",
        &[&JETS, &LEPTONS, &ON_THE_Z],
    ),
    (
        "p p > e+ e- j j j QED=2",
        "ht/2",
        &[&JETS, &LEPTONS, &ON_THE_Z],
    ),
    (
        "p p > e+ e- j j j j QED=2",
        "ht/2",
        &[&JETS, &LEPTONS, &ON_THE_Z],
    ),
    ("p p > t t~ j QED=0", "ht/2", &[ONE_JET]),
    ("p p > t t~ j j QED=0", "ht/2", &[&JETS]),
    ("p p > t t~ j j j QED=0", "ht/2", &[&JETS]),
];

fn report(name: &str, command: &mut Command) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    command
        .args(["-o", "events.lhe", "--force", "--json"])
        .current_dir(folder.path())
        .env("WEYLAMP_CACHE", folder.path().join("cache"))
        .stderr(Stdio::null());
    let (mut seconds, mut result) = ([0.0; 2], Value::Null);
    for time in &mut seconds {
        let start = Instant::now();
        result = serde_json::from_slice(&command.output()?.stdout)?;
        *time = start.elapsed().as_secs_f64();
    }
    let [sigma, efficiency, bias] =
        ["sigma_fb", "efficiency", "bias"].map(|key| result[key].as_f64().unwrap_or(f64::NAN));
    let [cold, cached] = seconds;
    println!(
        "{name:<32} {cold:6.2} s {cached:6.2} s  {sigma:.4e} fb  efficiency {efficiency:.3}  bias {bias:.1e}"
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let weylamp = || Command::new(env!("CARGO_BIN_EXE_weylamp"));
    let generate = |line: &str, parameters: &str, cuts: &[&str]| {
        let mut command = weylamp();
        command
            .args([
                "generate",
                line,
                "--precision",
                "5e-3",
                "--threads",
                "1",
                "--params",
            ])
            .arg(root.join("tests/data").join(parameters))
            .args(cuts.iter().flat_map(|cut| ["--cut", cut]));
        command
    };
    for case in CASES {
        let mut command = generate(case.line, "parameters/complex.toml", case.cuts);
        report(case.line, command.args(case.options.split(' ')))?;
    }
    for (line, scale, cuts) in HADRON_CASES {
        let mut command = generate(line, "hadrons/card.dat", &cuts.concat());
        report(
            line,
            command.args(["--sqrt-s", "13000", "--events", "10000", "--scale", scale]),
        )?;
    }
    let card = root.join("examples/cards/four-fermions.toml");
    report(
        "four fermions",
        weylamp().arg("run").arg(card).args(["--events", "1000000"]),
    )
}
