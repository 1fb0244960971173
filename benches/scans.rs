//! What a scan of 100 points costs, in the CPU time of single runs from a cold cache. For a coupling the target is 25.

#[path = "common/cpu.rs"]
mod cpu;

use std::error::Error;

const LEPTONS: &str = "'e+ e- > mu- vm~ u d~' --model Anomalous --sqrt-s 200";
const HADRONS: &str = "'p p > w+ w-' --model Anomalous --sqrt-s 13600";
const RESONANCE: &str = "'p p > mu+ mu-' --declarations zp.txt --model Zp --sqrt-s 13600 --cut 'm(l, l) > 500' --set width.x=auto";
const MODEL: &str = r#"model Zp {
    parameter gx = 0.1;
    vector x { pdg: 32, mass: 1000, width: 10 }
    vertex "u u~ x" { left: gx, right: gx }
    vertex "d d~ x" { left: gx, right: gx }
    vertex "mu- mu+ x" { left: gx, right: gx }
}"#;

/// Each with the point of its single run, and its scan.
const CASES: [[&str; 3]; 4] = [
    [LEPTONS, "lambda_a=0.1", "lambda_a=-0.5:0.49:0.01"],
    [HADRONS, "lambda_z=0.01", "lambda_z=-0.05:0.049:0.001"],
    [RESONANCE, "gx=0.1", "gx=0.01:1:log100"],
    [RESONANCE, "mass.x=1000", "mass.x=1000:3970:30"],
];
const SINGLE_RUNS: u32 = 3;

/// With nothing cached.
fn cpu_seconds(arguments: &str) -> Result<f64, Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("zp.txt"), MODEL)?;
    let mut shell = cpu::shell(&format!("xsec {arguments} --threads 1"));
    cpu::seconds(
        shell
            .current_dir(folder.path())
            .env("WEYLAMP_CACHE", folder.path().join("cache")),
    )
}

fn main() -> Result<(), Box<dyn Error>> {
    for [process, point, scan] in CASES {
        let mut single = 0.0;
        for seed in 1..=SINGLE_RUNS {
            single += cpu_seconds(&format!("{process} --set {point} --seed {seed}"))?
                / f64::from(SINGLE_RUNS);
        }
        let whole = cpu_seconds(&format!("{process} --scan {scan}"))?;
        let runs = whole / single;
        println!("{runs:5.1} runs: {whole:6.2} s against {single:5.2} s  {process} --scan {scan}");
    }
    Ok(())
}
