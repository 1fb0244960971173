//! How long a user waits for a process that is not in the catalogue, from a cold cache and with no
//! tool on the path.

mod common;

use common::median_seconds;
use std::error::Error;
use std::process::Command;
use weylamp::{Compiler, Report, Run, Setup};

const SIX_FERMIONS: [&str; 4] = [
    "e+ e- > b b~ u d~ mu- vm~",
    "e+ e- > ve ve~ mu+ mu- ta+ ta-",
    "mu+ mu- > vm vm~ u d~ s c~",
    "e+ e- > b b~ u d~ d u~",
];

/// Ends the program at the first sign that points are being drawn.
fn until_integrating(line: &str) -> Result<(), Box<dyn Error>> {
    let process = Compiler::default().compile(line)?;
    let mut run = Run::default();
    run.observer = Some(std::sync::Arc::new(|report| {
        if let Report::Progress(..) = report {
            std::process::exit(0);
        }
    }));
    Setup::new(*process, 500.0).cross_section(&run)?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(line) = std::env::args()
        .nth(1)
        .filter(|argument| argument.contains('>'))
    {
        return until_integrating(&line);
    }
    let mut taus = Command::new(env!("CARGO_BIN_EXE_weylamp"));
    taus.args(["xsec", "e- e+ > ta- ta+", "--sqrt-s", "91.2"]);
    println!(
        "{:5.2} s  to the end of e- e+ > ta- ta+",
        median_seconds(&mut taus)?
    );
    for line in SIX_FERMIONS {
        let seconds = median_seconds(Command::new(std::env::current_exe()?).arg(line))?;
        println!("{seconds:5.2} s  to the first points of {line}");
    }
    Ok(())
}
