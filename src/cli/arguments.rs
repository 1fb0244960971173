//! The commands.

use super::{bench, card, eval, generate, inspect, merge, model, new, reproduce, width, xsec};
use clap::{Parser, Subcommand};

/// An event generator for lepton colliders, with matrix elements compiled to SIMD code.
#[derive(Parser)]
#[command(
    name = "weylamp",
    version,
    args_override_self = true,
    max_term_width = 120
)]
#[command(
    after_help = "Example:\n  weylamp xsec \"e+ e- > u d~ mu- vm~ a\" --sqrt-s 189 --cut 'E(a) > 0.1'"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON
    #[arg(long, global = true, display_order = 900)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the processes that have a short name
    #[command(after_help = "Example:\n  weylamp list")]
    List(inspect::List),
    /// List the particles and parameters of a model
    #[command(
        after_help = "Examples:\n  weylamp model Heft\n  weylamp model models/SMEFTsim --restrict massless"
    )]
    Model(model::Model),
    /// Evaluate squared matrix elements at the points of a file
    #[command(
        after_help = "Example:\n  weylamp eval \"e+ e- > z h\" --points points.json --helicities"
    )]
    Eval(eval::Eval),
    /// Integrate a cross section, with histograms or over a range of energies
    #[command(
        after_help = "Examples:\n  weylamp xsec \"e+ e- > u d~ mu- vm~ a\" --sqrt-s 189 --cut 'E(a) > 0.1'\n  \
        weylamp xsec ud_mu --sqrt-s 155:205:5 --isr -o scan.csv -o scan.svg\n  \
        weylamp xsec ud_mu --sqrt-s 189 --histogram 'm(u, d~): 40 70 90' -o mass.yoda"
    )]
    Xsec(Box<xsec::Xsec>),
    /// Write unweighted events to a Les Houches or HepMC3 file
    #[command(
        after_help = "Example:\n  weylamp generate \"e+ e- > mu+ mu- b b~\" --collider fcc-zh --events 10000 -o zh.lhe.gz"
    )]
    Generate(Box<generate::Generate>),
    /// Compute the total width of a particle, or a partial one
    #[command(after_help = "Examples:\n  weylamp width h\n  weylamp width \"t > b mu+ vm\"")]
    Width(width::Width),
    /// Carry out a run card
    #[command(after_help = "Example:\n  weylamp run card.toml --seed 7")]
    Run(card::RunCard),
    /// Measure the speed of a kernel, and where the time of a run goes
    #[command(after_help = "Example:\n  weylamp bench \"e+ e- > u d~ mu- vm~ a\"")]
    Bench(Box<bench::Bench>),
    /// Draw the Feynman diagrams as SVG
    #[command(after_help = "Example:\n  weylamp diagrams \"e+ e- > u d~ mu- vm~\" -o diagrams.svg")]
    Diagrams(inspect::Diagrams),
    /// Print the generated code and its operation count
    #[command(after_help = "Example:\n  weylamp code \"e+ e- > mu+ mu-\" --simd plain")]
    Code(inspect::Code),
    /// Compute the tables and figures of Jegerlehner and Kołodziej, DESY 99-052
    #[command(after_help = "Example:\n  weylamp reproduce --quick -o report.html")]
    Reproduce(reproduce::Reproduce),
    /// Join the results, histograms or event files of jobs
    #[command(after_help = "Example:\n  weylamp merge job1.lhe.gz job2.lhe.gz -o all.lhe.gz")]
    Merge(merge::Merge),
    /// Overlay saved histograms and scans in one SVG
    #[command(after_help = "Example:\n  weylamp plot bare.json recombined.json -o both.svg")]
    Plot(merge::Plot),
    /// Write a generator crate for a process
    #[command(after_help = "Example:\n  weylamp new fusion \"e+ e- > ve ve~ b b~\" --massless e")]
    New(new::New),
    /// Print the completion script of a shell
    #[command(
        after_help = "Example:\n  weylamp completions bash > ~/.local/share/bash-completion/completions/weylamp"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
