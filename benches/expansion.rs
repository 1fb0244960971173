//! The cost of `--expand` in 20 coefficients of SMEFTsim, which the repository does not hold:
//!
//!     cargo bench --bench expansion -- SMEFTSIM
//!
//! with the folder of `SMEFTsim_U35_MwScheme_UFO`. The times are CPU times on one thread, with the kernels cached.

#[path = "common/cpu.rs"]
mod cpu;

use std::error::Error;
use std::path::Path;

use weylamp::{Compiler, Parameters};

const ROUNDS: usize = 3;
const FOUR_FERMIONS: &str = "e+ e- > mu+ mu- b b~ NP<=1";
const LEPTONS: &str = "cHW,cHB,cHWB,cHDD,cHbox,cHl1,cHl3,cHe,cHq1,cHq3,cHd,cll1,clq1,clq3,cld,ced,cqe,cdHRe,cdWRe,cdBRe";
const QUARKS: &str = "cG,cHG,cuGRe,cuHRe,cHbox,cHDD,cHl3,cll1,cqq1,cqq11,cqq3,cqq31,cuu,cuu1,cqu1,cqu8,cud1,cud8,cqd1,cqd8";
/// A line, the 20 coefficients to expand it in, and its options.
const CASES: [(&str, &str, &[&str]); 5] = [
    ("e+ e- > z h NP<=1", LEPTONS, &["--sqrt-s=240", "--isr"]),
    (
        FOUR_FERMIONS,
        LEPTONS,
        &["--sqrt-s=240", "--cut=m(l, l) > 10"],
    ),
    (
        FOUR_FERMIONS,
        LEPTONS,
        &[
            "--sqrt-s=240",
            "--cut=m(l, l) > 10",
            "--histogram=m(l, l): 20 10 210",
            "--histogram=pt(b): 20 0 100",
        ],
    ),
    (
        FOUR_FERMIONS,
        LEPTONS,
        &["--sqrt-s=240", "--cut=m(l, l) > 10", "--set=WZ=auto"],
    ),
    ("p p > t t~ h NP<=1", QUARKS, &["--sqrt-s=13000"]),
];

fn cpu_seconds(arguments: &[&str], cache: &Path) -> Result<f64, Box<dyn Error>> {
    cpu::seconds(
        cpu::shell("\"$@\"")
            .args(arguments)
            .env("WEYLAMP_CACHE", cache),
    )
}

/// The restriction gives each Wilson coefficient a value of its own. These options take them to zero.
fn standard_model(folder: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let mut compiler = Compiler::default();
    (compiler.models, compiler.restriction) = (vec![folder.into()], Some("massless".into()));
    let mut parameters = compiler.model(&Parameters::default())?.parameters;
    parameters.retain(|own| {
        own.restricted.is_none() && matches!(own.block.as_deref(), Some("SMEFT" | "SMEFTCPV"))
    });
    Ok(Vec::from_iter(
        parameters.iter().map(|own| format!("--set={}=0", own.name)),
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let Some(folder) = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with("--"))
    else {
        println!("skipped: this needs the folder of SMEFTsim");
        return Ok(());
    };
    let (cache, zeros) = (tempfile::tempdir()?, standard_model(&folder)?);
    println!("  plain  expanded  ratio");
    for (line, names, options) in CASES {
        let mut plain = vec![
            "xsec",
            line,
            "--model",
            &folder,
            "--restrict=massless",
            "--threads=1",
        ];
        plain.extend(
            zeros
                .iter()
                .map(String::as_str)
                .chain(options.iter().copied()),
        );
        let expanded = [&plain[..], &["--expand", names]].concat();
        // In turn, so that both meet the same load. The least time is that of a round with a warm cache.
        let mut least = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            for (least, arguments) in least.iter_mut().zip([&plain, &expanded]) {
                *least = least.min(cpu_seconds(arguments, cache.path())?);
            }
        }
        let [plain, expanded] = least;
        println!(
            "{plain:5.2} s  {expanded:6.2} s  {:5.1}  {line} {}",
            expanded / plain,
            options.join(" ")
        );
    }
    Ok(())
}
