//! `generate`

use super::catalogue::Catalogue;
use super::event_stream::EventStream;
use super::options::{RunOptions, SetupOptions};
use super::processes::{ProcessOptions, Processes};
use super::{terminal, xsec};
use amp_runtime::Result;
use amp_runtime::error::invalid;
use amp_runtime::files::event_file::Generated;
use amp_runtime::input::{count, number};
use amp_runtime::physics::parameters::Parameters;
use amp_runtime::runs::events::Sample;
use amp_runtime::runs::setup::{Setup, Term};
use clap::Args;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Generate {
    /// Ends in .lhe, .lhe.gz, .hepmc or .hepmc.gz
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    sample: SampleOptions,
}

/// All that the events depend on, wherever they go.
#[derive(Args)]
pub struct SampleOptions {
    /// A short name, or a process line such as "e+ e- > mu+ mu-"; several are mixed by cross section
    #[arg(required = true)]
    process: Vec<String>,
    /// How many to write; with --job, in this job
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    events: u64,
    /// Keep every point that passes the cuts, with its weight
    #[arg(long)]
    weighted: bool,
    /// The share of the cross section that may be lost in weights above the maximum
    #[arg(long, value_name = "SHARE", default_value = "1e-3", value_parser = number, allow_hyphen_values = true)]
    max_bias: f64,
    /// A further weight for other parameters: '[NAME:] KEY=VALUE, ..'; repeatable
    #[arg(long, value_name = "CHANGES")]
    reweight: Vec<String>,
    /// Text for the header of the file
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    comment: Option<String>,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    run: RunOptions,
    #[command(flatten)]
    processes: ProcessOptions,
}

fn other_weight(text: &str, nominal: &Parameters) -> Result<(String, Parameters)> {
    let unnamed = text.replace(char::is_whitespace, "").replace(',', "_");
    let (name, changes) = text.split_once(':').unwrap_or((&unnamed, text));
    let mut parameters = nominal.clone();
    changes
        .split(',')
        .map(str::trim)
        .filter(|change| !change.is_empty())
        .try_for_each(|change| parameters.assign(change))?;
    Ok((name.trim().to_owned(), parameters))
}

impl SampleOptions {
    fn setup(&self, finder: &mut Processes) -> Result<Setup> {
        let processes = finder.find_all(&self.process)?;
        let terms: Vec<Term> = processes.iter().copied().map(Term::Tree).collect();
        let mut setup = self.setup.setup(&terms, processes[0], None)?;
        setup.labels = finder.labels()?;
        Ok(setup)
    }

    fn sample(&self, nominal: &Parameters) -> Result<Sample> {
        let mut sample = Sample::new(self.events);
        sample.weighted = self.weighted;
        sample.max_bias = self.max_bias;
        sample.comment = self.comment.clone().unwrap_or_default();
        sample.other_weights = self
            .reweight
            .iter()
            .map(|text| other_weight(text, nominal))
            .collect::<Result<_>>()?;
        Ok(sample)
    }

    pub fn write(&self, catalogue: Catalogue, output: &Path) -> Result<Generated> {
        let mut finder = self.processes.open(catalogue)?;
        let setup = self.setup(&mut finder)?;
        let sample = self.sample(&setup.parameters)?;
        let mut generated = setup.write_events(output, &sample, &self.run.run(Some(output))?)?;
        generated.cross_section.notes.append(&mut finder.notes);
        Ok(generated)
    }

    /// Integrates. The events that follow are those that [`Self::write`] puts in a file.
    pub fn stream(&self, catalogue: Catalogue) -> Result<EventStream> {
        if self.comment.is_some() {
            return Err(invalid(
                "--comment",
                "it is for the header of a file, and there is no output",
            ));
        }
        let mut finder = self.processes.open(catalogue)?;
        let setup = self.setup(&mut finder)?;
        let sample = self.sample(&setup.parameters)?;
        let events = setup.events(&sample, &self.run.run(None)?)?;
        Ok(EventStream::new(events, sample, &finder.notes))
    }
}

impl Generate {
    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let generated = self.sample.write(catalogue, &self.output)?;
        let quality = if self.sample.weighted {
            String::new()
        } else {
            format!(
                ", bias from weights above the maximum {:.3} %",
                100.0 * generated.bias
            )
        };
        let (summary, efficiency) = (
            xsec::summary(&generated.cross_section),
            100.0 * generated.efficiency,
        );
        let text = format!(
            "{summary}\n{} events in {}; efficiency {efficiency:.1} %{quality}",
            generated.events,
            self.output.display()
        );
        terminal::present(json, json!(generated), &text)
    }
}
