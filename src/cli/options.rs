//! The options that commands share.

use super::beams::BeamOptions;
use super::flags::FLAGS;
use super::terminal;
use amp_runtime::Result;
use amp_runtime::error::invalid;
use amp_runtime::input::{count, number};
use amp_runtime::physics::parameters::{Parameters, is_complete, of_processes};
use amp_runtime::physics::process::Process;
use amp_runtime::runs::run::Run;
use amp_runtime::runs::setup::{Setup, Term};
use amp_runtime::runs::storage;
use amp_runtime::sampling::phase_space::Channels;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A number, which may be in per cent.
pub fn share(text: &str) -> std::result::Result<f64, String> {
    text.trim()
        .strip_suffix('%')
        .map_or_else(|| number(text), |percent| Ok(number(percent)? / 100.0))
}

#[derive(Args)]
#[command(next_help_heading = "Parameters")]
pub struct ParameterOptions {
    /// A preset (pdg, low-energy, pdg-tree, jk99, ddrw99), a TOML file or an SLHA param_card.dat [default: pdg, or a UFO model's own]
    #[arg(long, value_name = "NAME|FILE")]
    pub params: Option<PathBuf>,
    /// Change one parameter, such as mass.w=80.4 or width_scheme=running; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl ParameterOptions {
    /// For a command that starts no run, which would say what there is to say of them.
    pub fn load_and_remark(&self, processes: &[Process]) -> Result<Parameters> {
        let parameters = of_processes(&self.load()?, processes)?;
        terminal::remark(&parameters);
        Ok(parameters)
    }

    pub fn load(&self) -> Result<Parameters> {
        // A whole set of values, as in the card of an event file, must get no Yukawa couplings from `pdg`.
        let keys: Vec<&str> = self
            .set
            .iter()
            .filter_map(|text| Some(text.split_once('=')?.0))
            .collect();
        let mut parameters = match &self.params {
            None if is_complete(&keys) => Parameters::preset("pdg-tree")?,
            None => Parameters::default(),
            Some(source) => {
                let is_file = source.exists()
                    || source.extension().is_some()
                    || source.components().count() > 1;
                match Parameters::preset(&source.to_string_lossy()) {
                    Err(_) if is_file => Parameters::read(source)?,
                    preset => preset?,
                }
            }
        };
        self.set
            .iter()
            .try_for_each(|assignment| parameters.assign(assignment))?;
        Ok(parameters)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum ChannelSource {
    /// From the diagrams
    #[value(alias = "auto")]
    Automatic,
    /// The five of Jegerlehner and Kołodziej
    Paper,
}

#[derive(Args)]
#[command(next_help_heading = "Beams")]
pub struct SetupOptions {
    #[command(flatten)]
    beams: BeamOptions,
    /// Such as 'E(a) > 0.1', 'theta(l, beam) > 10 deg' or canonical; repeatable
    #[arg(long, allow_hyphen_values = true, help_heading = "Phase space")]
    cut: Vec<String>,
    /// Add photons to the nearest charged fermion within a cone, such as '5 deg' or 'dR < 0.1'
    #[arg(long, value_name = "CONE", help_heading = "Phase space")]
    recombine: Option<String>,
    /// Put the resonances of a decay chain exactly on shell
    #[arg(long, help_heading = "Phase space")]
    narrow: bool,
    /// Keep them within this many widths of their poles [default: 15, and more where they cannot be on shell]
    #[arg(long, value_name = "WIDTHS", value_parser = number, allow_hyphen_values = true, help_heading = "Phase space")]
    window: Option<f64>,
    /// Where the phase-space channels come from
    #[arg(
        long,
        default_value = "automatic",
        ignore_case = true,
        help_heading = "Phase space"
    )]
    channels: ChannelSource,
    #[command(flatten)]
    pub parameters: ParameterOptions,
}

impl SetupOptions {
    /// One for each energy. `fallback` is the energy if none is given.
    pub fn setups(
        &self,
        terms: &[Term],
        first: Process,
        fallback: Option<f64>,
    ) -> Result<Vec<Setup>> {
        let mut setup = Setup::new(first, 0.0);
        setup.terms = terms.to_vec();
        (setup.narrow, setup.window) = (self.narrow, self.window);
        setup.parameters = self.parameters.load()?;
        setup.cuts = self
            .cut
            .iter()
            .map(|cut| cut.parse())
            .collect::<Result<_>>()?;
        setup.recombination = self.recombine.as_deref().map(str::parse).transpose()?;
        setup.channels = if let ChannelSource::Paper = self.channels {
            Channels::Paper
        } else {
            Channels::Automatic
        };
        let all = self.beams.beams(first, &setup.parameters, fallback)?;
        let with = |beams| {
            let mut setup = setup.clone();
            setup.beams = beams;
            setup
        };
        Ok(all.into_iter().map(with).collect())
    }

    pub fn is_scan(&self) -> bool {
        self.beams.is_scan()
    }

    /// For a command that takes one energy.
    pub fn setup(&self, terms: &[Term], first: Process, fallback: Option<f64>) -> Result<Setup> {
        let setups: Vec<Setup> = self.setups(terms, first, fallback)?;
        <[Setup; 1]>::try_from(setups)
            .map(|[setup]| setup)
            .map_err(|_| invalid("--sqrt-s", "only xsec takes several energies"))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct WorkerOptions {
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value = "1", value_parser = count, allow_negative_numbers = true)]
    seed: u64,
    /// The number of threads, which changes no digit [default: all cores]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    threads: Option<u64>,
}

impl WorkerOptions {
    pub fn run(&self) -> Result<Run> {
        if self.threads == Some(0) {
            return Err(invalid(
                "--threads",
                "there must be at least one; leave the option out for all cores",
            ));
        }
        let mut run = Run::default();
        (run.seed, run.threads, run.observer) = (
            self.seed,
            self.threads.unwrap_or(0) as usize,
            Some(terminal::observer()),
        );
        (run.vocabulary, run.stop) = (FLAGS, terminal::stop());
        Ok(run)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Run")]
pub struct RunOptions {
    /// The relative error to reach
    #[arg(long, default_value = "1e-3", value_parser = share, allow_hyphen_values = true)]
    precision: f64,
    /// Fail rather than measure more points than this
    #[arg(long, value_name = "N", default_value = "1e10", value_parser = count)]
    max_points: u64,
    /// Run as job I of N, with random numbers of its own; I counts from 0 or 1
    #[arg(long, value_name = "I/N")]
    job: Option<String>,
    /// Use the adapted grids in this file, or save them there if it does not exist
    #[arg(long, value_name = "FILE")]
    grids: Option<PathBuf>,
    /// Save the state here as the run goes on, and resume from it [default: the output with .checkpoint added]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The least time between two checkpoints
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = number)]
    checkpoint_every: f64,
    /// Replace output files that exist, and a checkpoint from another run
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl RunOptions {
    pub fn run(&self, output: Option<&Path>) -> Result<Run> {
        let mut run = self.workers.run()?;
        (run.precision, run.max_points, run.grids) =
            (self.precision, self.max_points, self.grids.clone());
        run.replace = self.force;
        run.job = self.job.as_deref().map(str::parse).transpose()?;
        let beside_output = output
            .filter(|path| !storage::PendingFile::is_stream(path))
            .map(|path| storage::sibling(path, "checkpoint"));
        run.checkpoint = self.checkpoint.clone().or(beside_output);
        run.checkpoint_interval = Duration::try_from_secs_f64(self.checkpoint_every)
            .map_err(|error| invalid("--checkpoint-every", error))?;
        let files: Vec<&Path> = [run.grids.as_deref(), run.checkpoint.as_deref(), output]
            .into_iter()
            .flatten()
            .collect();
        if let Some(twice) = (0..files.len()).find(|k| files[..*k].contains(&files[*k])) {
            return Err(invalid(
                files[twice].display(),
                "the grids, the checkpoint and the output each need a file of their own",
            ));
        }
        Ok(run)
    }
}
