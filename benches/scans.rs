//! What a scan of 100 points costs, in the CPU time of single runs from a cold cache. For a coupling the target is 25.

use std::error::Error;
use std::process::Command;

const LEPTONS: &str = "'e+ e- > mu- vm~ u d~' --model Anomalous --sqrt-s 200";
const HADRONS: &str = "'p p > w+ w-' --model Anomalous --sqrt-s 13600";
const DRELL_YAN: &str = "'p p > e+ e- j' --sqrt-s 13600 --cut 'pt(j) > 20' --cut 'm(e+, e-) > 50'";

/// Each with the point of its single run, and its scan.
const CASES: [[&str; 3]; 4] = [
    [LEPTONS, "lambda_a=0.1", "lambda_a=-0.5:0.49:0.01"],
    [HADRONS, "lambda_z=0.01", "lambda_z=-0.05:0.049:0.001"],
    [DRELL_YAN, "gf=1.2e-5", "gf=1.1e-5:1.298e-5:2e-8"],
    [LEPTONS, "mass.w=80", "mass.w=75:84.9:0.1"],
];
const SINGLE_RUNS: u32 = 3;

/// User and system time, as the shell's `times` has them for its children: `0m1.25s 0m0.03s`.
fn cpu_seconds(arguments: &str) -> Result<f64, Box<dyn Error>> {
    let cache = tempfile::tempdir()?;
    let script = format!("\"$0\" xsec {arguments} --threads 1 > /dev/null && times");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_weylamp")])
        .env("WEYLAMP_CACHE", cache.path())
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let mut seconds = 0.0;
    for time in String::from_utf8(output.stdout)?.split_whitespace().skip(2) {
        let (minutes, rest) = time.split_once('m').ok_or("`times` has another form")?;
        seconds += 60.0 * minutes.parse::<f64>()? + rest.trim_end_matches('s').parse::<f64>()?;
    }
    Ok(seconds)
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
