//! `xsec`

use super::catalogue::Catalogue;
use super::options::{RunOptions, SetupOptions};
use super::processes::{ProcessOptions, Processes};
use super::terminal;
use amp_runtime::Result;
use amp_runtime::error::invalid;
use amp_runtime::files::merge::is_saved_by_a_job;
use amp_runtime::files::output::Kind;
use amp_runtime::input::number;
use amp_runtime::physics::process::Process;
use amp_runtime::runs::integration::{CrossSection, Measured, scan};
use amp_runtime::runs::setup::Term;
use amp_runtime::runs::{parallel, storage};
use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Photons below the cut-off
    Soft,
    /// Photons above it
    Hard,
    /// Soft plus hard
    Radiative,
    /// Born plus soft plus hard
    Inclusive,
}

#[derive(Args)]
pub struct Xsec {
    /// A short name, or a process line such as "e+ e- > mu+ mu-"; several are summed
    #[arg(required = true)]
    process: Vec<String>,
    /// Fill a histogram: 'OBSERVABLE: BINS LOW HIGH [log]'; repeatable
    #[arg(long, value_name = "SPEC")]
    histogram: Vec<String>,
    /// Save the result, scan and histograms as .json, .csv, .yoda or .svg, or Rivet's axis labels as .plot; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw with a logarithmic vertical axis
    #[arg(long)]
    log_y: bool,
    /// Multiply by the branching ratio of a final particle, such as 'w+ > u d~'; repeatable
    #[arg(long)]
    decay: Vec<String>,
    /// Add one photon to the process, split at --cutoff
    #[arg(
        long,
        ignore_case = true,
        requires = "cutoff",
        help_heading = "Soft photons"
    )]
    part: Option<Part>,
    /// The energy between soft and hard photons
    #[arg(long, value_name = "GEV", value_parser = number, requires = "part", allow_hyphen_values = true, help_heading = "Soft photons")]
    cutoff: Option<f64>,
    /// The regulator of the soft part
    #[arg(long, value_name = "GEV", default_value = "1e-6", value_parser = number, requires = "part", allow_hyphen_values = true, help_heading = "Soft photons")]
    photon_mass: f64,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    run: RunOptions,
    #[command(flatten)]
    processes: ProcessOptions,
}

impl Xsec {
    fn terms(&self, process: Process, finder: &mut Processes) -> Result<Vec<Term>> {
        let Some((part, cutoff)) = self.part.zip(self.cutoff) else {
            return Ok(vec![Term::Tree(process)]);
        };
        let born = (part == Part::Inclusive).then_some(Term::Tree(process));
        let soft = (part != Part::Hard).then_some(Term::Soft {
            process,
            cutoff,
            photon_mass: self.photon_mass,
        });
        let hard = (part != Part::Soft)
            .then(|| finder.radiative(process))
            .transpose()?
            .map(|process| Term::Hard { process, cutoff });
        Ok([born, soft, hard].into_iter().flatten().collect())
    }

    /// An array if the energies were given as a list or a range, however short.
    pub fn json(&self, results: &[CrossSection]) -> Value {
        match results {
            [result] if !self.setup.is_scan() => json!(result),
            _ => json!(results),
        }
    }

    /// One result for each energy. The outputs are written.
    pub fn compute(&self, catalogue: Catalogue) -> Result<Vec<CrossSection>> {
        let mut finder = self.processes.open(catalogue)?;
        let processes = finder.find_all(&self.process)?;
        let terms = processes
            .iter()
            .map(|process| self.terms(*process, &mut finder))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let mut setups = self.setup.setups(&terms, processes[0], None)?;
        let labels = finder.labels()?;
        for setup in &mut setups {
            setup.labels.clone_from(&labels);
            setup.histograms = self
                .histogram
                .iter()
                .map(|text| text.parse())
                .collect::<Result<_>>()?;
            setup.decays = self
                .decay
                .iter()
                .map(|text| text.parse())
                .collect::<Result<_>>()?;
        }
        let run = self.run.run(self.output.first().map(PathBuf::as_path))?;
        let outputs = Outputs::new(&self.output, run.replace, run.job.is_some())?;
        let mut results = scan(&setups, &run, |results| outputs.save(results, self.log_y))?;
        for result in &mut results {
            result.notes.extend_from_slice(&finder.notes);
        }
        Ok(results)
    }

    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let results = self.compute(catalogue)?;
        if json {
            return terminal::print(&format!("{:#}", self.json(&results)));
        }
        show(&results, json, self.output.is_empty())
    }
}

/// Result files that were checked before the work began.
pub struct Outputs(Vec<(PathBuf, Kind)>);

impl Outputs {
    /// Only JSON holds all that `merge` needs, so for a job each other file gets it as `NAME.json`.
    /// That belongs to its table, and is replaced with it.
    pub fn new(paths: &[PathBuf], replace: bool, is_job: bool) -> Result<Self> {
        let mut files = paths
            .iter()
            .map(|path| Ok((path.clone(), Kind::by_ending(path)?)))
            .collect::<Result<Vec<_>>>()?;
        files.retain(|_| parallel::is_root());
        files
            .iter()
            .try_for_each(|(path, _)| storage::check_free(path, replace))?;
        let tables = files
            .iter()
            .filter(|(_, kind)| matches!(kind, Kind::Csv | Kind::Yoda));
        let records = Vec::from_iter(tables.map(|(path, _)| storage::sibling(path, "json")));
        for record in records.into_iter().filter(|record| !paths.contains(record)) {
            if is_job {
                storage::check_free(&record, replace || is_saved_by_a_job(&record))?;
                files.push((record, Kind::Json));
            } else if is_saved_by_a_job(&record) {
                let text = "is an earlier job's, and `merge` and `plot` would take it for the new file; delete it";
                terminal::say("warning", &format!("{} {text}", record.display()));
            }
        }
        if let Some(twice) = (0..paths.len()).find(|k| paths[..*k].contains(&paths[*k])) {
            return Err(invalid(
                paths[twice].display(),
                "this output is given twice",
            ));
        }
        Ok(Self(files))
    }

    /// If a file cannot be written, the numbers are at least shown.
    pub fn save(&self, results: &[CrossSection], log_y: bool) -> Result<()> {
        let saved = self.0.iter().try_for_each(|(path, kind)| {
            storage::write_whole(path, kind.render(results, log_y)?.as_bytes())
        });
        saved.inspect_err(|_| {
            results.iter().for_each(|result| {
                terminal::say(
                    "note",
                    &format!("the result at {} GeV was {result}", result.sqrt_s),
                )
            })
        })
    }
}

/// The total, after its terms if there are several.
pub fn summary(result: &CrossSection) -> String {
    let terms = result.terms.iter().filter(|_| result.terms.len() > 1);
    let lines = terms.map(|term| {
        format!(
            "{:>16} fb  {:4}  {}\n",
            Measured(term.sigma_fb, term.error_fb),
            term.part,
            term.process
        )
    });
    lines.collect::<String>() + &result.to_string()
}

/// Histograms that were not saved are printed as CSV.
pub fn show(results: &[CrossSection], json: bool, with_histograms: bool) -> Result<()> {
    if json {
        return terminal::print(Kind::Json.render(results, false)?.trim_end());
    }
    if with_histograms && results.iter().any(|result| !result.histograms.is_empty()) {
        terminal::print(&Kind::Csv.render(results, false)?)?;
    }
    match results {
        [result] => terminal::print(&summary(result)),
        _ => terminal::print(
            &results
                .iter()
                .map(|result| format!("{:>10} GeV  {result}", result.sqrt_s))
                .collect::<Vec<_>>()
                .join("\n"),
        ),
    }
}
