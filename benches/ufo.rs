//! Real UFO models, which the repository does not hold:
//!
//!     cargo bench --bench ufo -- SM SMEFTSIM
//!
//! with the folders of MadGraph's `sm` and of `SMEFTsim_U35_MwScheme_UFO`.

mod common;

use amp_runtime::benchmark::KernelBench;
use common::{ROUNDS, median, median_seconds};
use std::error::Error;
use std::process::Command;
use std::time::Duration;
use weylamp::{Compiler, Setup};

const BUDGET: Duration = Duration::from_millis(100);
/// Those of `sm`.
const MASSLESS: [&str; 6] = ["e", "mu", "u", "d", "s", "c"];
const LINES: [&str; 7] = [
    "e+ e- > mu+ mu-",
    "e+ e- > w+ w- a",
    "e+ e- > u d~ mu- vm~ a",
    "e+ e- > mu+ mu- b b~",
    "e+ e- > b b~ u d~ mu- vm~",
    "w+ w- > w+ w-",
    "g g > t t~ g",
];

/// In turn, so that both meet the same load on the machine.
fn compare_kernels(folder: &str) -> Result<(), Box<dyn Error>> {
    let (mut built_in, mut read) = (Compiler::default(), Compiler::default());
    built_in.massless = MASSLESS.map(String::from).to_vec();
    read.models.push(folder.into());
    for line in LINES {
        let all_orders = format!("{line} QED<=99");
        let processes = [built_in.compile(&all_orders)?, read.compile(&all_orders)?];
        let kernel = |at: usize| KernelBench::new(&Setup::new(*processes[at], 1000.0));
        let (mut built_in, mut read) = (kernel(0)?, kernel(1)?);
        let ratios = (0..ROUNDS).map(|_| read.ns_per_point(BUDGET) / built_in.ns_per_point(BUDGET));
        println!(
            "{:5.2}    times the built-in kernel's time for {line}",
            median(ratios.collect())
        );
    }
    Ok(())
}

/// Of a whole command, with nothing cached.
fn seconds(arguments: &[&str]) -> Result<f64, Box<dyn Error>> {
    median_seconds(Command::new(env!("CARGO_BIN_EXE_weylamp")).args(arguments))
}

fn main() -> Result<(), Box<dyn Error>> {
    let folders: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    let [standard, smeft] = &folders[..] else {
        println!("skipped: this needs the folders of MadGraph's sm and of SMEFTsim");
        return Ok(());
    };
    compare_kernels(standard)?;
    for (restriction, bounds) in [("massless", "NP<=1"), ("none", "NP<=1 NPprop=0")] {
        let load = seconds(&["model", smeft, "--restrict", restriction])?;
        println!("{load:5.2} s  to list SMEFTsim with the restriction {restriction}");
        let line = format!("e+ e- > mu+ mu- b b~ {bounds}");
        let options = [
            "--sqrt-s",
            "240",
            "--cut",
            "m(mu+, mu-) > 10",
            "--precision",
            "1e-2",
        ];
        let whole = seconds(
            &[
                &["xsec", &line, "--model", smeft, "--restrict", restriction],
                &options[..],
            ]
            .concat(),
        )?;
        println!("{whole:5.2} s  to the end of {line} at 1 %");
    }
    Ok(())
}
