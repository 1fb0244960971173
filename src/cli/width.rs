//! `width`

use super::catalogue::Catalogue;
use super::options::{ParameterOptions, WorkerOptions, share};
use super::processes::ProcessOptions;
use super::terminal;
use amp_runtime::Result;
use amp_runtime::analysis::expression::Cut;
use amp_runtime::physics::parameters::{in_model, notes_on};
use amp_runtime::runs::integration::Measured;
use amp_runtime::runs::run::{Observer, Report};
use clap::Args;
use serde::Serialize;
use serde_json::json;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Args)]
pub struct Width {
    /// A particle for its total width, or a line such as "h > b b~"
    #[arg(allow_negative_numbers = true)]
    process: String,
    /// The relative error to reach
    #[arg(long, default_value = "1e-3", value_parser = share, allow_hyphen_values = true)]
    precision: f64,
    /// For a line, in the rest frame of the parent, such as 'E(a) > 1'; repeatable
    #[arg(long, allow_hyphen_values = true)]
    cut: Vec<String>,
    #[command(flatten)]
    parameters: ParameterOptions,
    #[command(flatten)]
    workers: WorkerOptions,
    #[command(flatten)]
    processes: ProcessOptions,
}

/// A width, with what was said of it.
#[derive(Serialize)]
pub struct Computed {
    #[serde(flatten)]
    width: crate::Width,
    notes: Vec<String>,
}

/// Passes on each note once, since a total width takes several runs.
fn each_once(observer: Observer, said: Arc<Mutex<Vec<String>>>) -> Observer {
    Arc::new(move |report| {
        if let Report::Note(text) | Report::Warning(text) = report {
            let mut said = said.lock().unwrap_or_else(PoisonError::into_inner);
            if said.iter().any(|earlier| earlier == text) {
                return;
            }
            said.push(text.to_owned());
        }
        observer(report);
    })
}

fn text(width: f64, error: f64) -> String {
    if error > 0.0 {
        Measured(width, error).to_string()
    } else {
        format!("{width:.6e}")
    }
}

impl Width {
    pub fn compute(&self, catalogue: Catalogue) -> Result<Computed> {
        let mut compiler = self.processes.open(catalogue)?.compiler;
        let parameters = in_model(&self.parameters.load()?, compiler.contents()?.ufo.as_ref())?;
        let cuts: Vec<Cut> = self
            .cut
            .iter()
            .map(|cut| cut.parse())
            .collect::<Result<_>>()?;
        let said = Arc::new(Mutex::new(Vec::new()));
        let mut run = self.workers.run()?;
        run.precision = self.precision;
        run.observer = run
            .observer
            .map(|observer| each_once(observer, said.clone()));
        compiler.observer.clone_from(&run.observer);
        notes_on(&parameters).iter().for_each(|note| run.say(note));

        let width = compiler.cut_width(&self.process, &parameters, &cuts, &run)?;
        let notes = said.lock().unwrap_or_else(PoisonError::into_inner).clone();
        Ok(Computed { width, notes })
    }

    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let computed = self.compute(catalogue)?;
        let width = &computed.width;
        let mut lines = String::new();
        for channel in &width.channels {
            let (own, percent) = (
                text(channel.width_gev, channel.error_gev),
                100.0 * channel.branching,
            );
            lines += &format!("{own:>16} GeV {percent:9.4} %  {}\n", channel.decay);
        }
        terminal::present(
            json,
            json!(computed),
            &format!("{lines}{} GeV", text(width.width_gev, width.error_gev)),
        )
    }
}
