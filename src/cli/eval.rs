//! `eval`

use super::beams::PolarisationOption;
use super::catalogue::Catalogue;
use super::options::ParameterOptions;
use super::processes::ProcessOptions;
use super::terminal;
use amp_runtime::error::invalid;
use amp_runtime::files::points::read_points;
use amp_runtime::physics::amplitude::{Amplitude, Basis, MatrixElement};
use amp_runtime::physics::parameters::Parameters;
use amp_runtime::physics::process::Process;
use amp_runtime::{Error, Result};
use clap::Args;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(Args)]
pub struct Eval {
    /// JSON: {"points": [{"momenta": [[E, px, py, pz], ..]}, ..]}
    #[arg(long, value_name = "FILE")]
    points: PathBuf,
    /// Add the square of each helicity configuration, summed over colours and not averaged
    #[arg(long)]
    helicities: bool,
    /// With --helicities, use real polarisation vectors (1, 2, 3) for vector bosons
    #[arg(long, requires = "helicities")]
    linear: bool,
    #[command(flatten)]
    element: ElementOptions,
}

/// All that a matrix element depends on, but for the points.
#[derive(Args)]
pub struct ElementOptions {
    /// A short name, or a process line such as "e+ e- > mu+ mu-"
    process: String,
    #[command(flatten)]
    polarisation: PolarisationOption,
    #[command(flatten)]
    parameters: ParameterOptions,
    #[command(flatten)]
    processes: ProcessOptions,
}

/// A matrix element, with what it was made from.
#[derive(Clone)]
pub struct Element {
    /// It lives as long as `matrix`.
    pub process: Process,
    /// With these parameters and this polarisation.
    pub matrix: MatrixElement,
    parameters: Parameters,
    polarisation: [f64; 2],
}

impl Element {
    fn new(process: Process, parameters: Parameters, polarisation: [f64; 2]) -> Result<Self> {
        Ok(Self {
            process,
            matrix: MatrixElement::new(process, &parameters)?.polarised(polarisation)?,
            parameters,
            polarisation,
        })
    }

    /// The same kernel, after further assignments as of `--set`.
    pub fn changed(&self, assignments: &[String]) -> Result<Self> {
        let mut parameters = self.parameters.clone();
        for assignment in assignments {
            parameters.assign(assignment)?;
        }
        Self::new(self.process, parameters, self.polarisation)
    }
}

impl ElementOptions {
    pub fn open(&self, catalogue: Catalogue) -> Result<Element> {
        let mut finder = self.processes.open(catalogue)?;
        let process = finder.find(&self.process)?;
        let polarisation = self.polarisation.polarisation.unwrap_or_default();
        Element::new(
            process,
            self.parameters.load_and_remark(&[process])?,
            polarisation,
        )
    }
}

impl Eval {
    pub fn execute(self, catalogue: Catalogue, json: bool) -> Result<()> {
        let Element {
            process,
            matrix: mut element,
            ..
        } = self.element.open(catalogue)?;
        let file = read_points(&self.points)?;
        if let Some(pdg) = file.pdg.filter(|pdg| *pdg != process.pdg()) {
            return Err(invalid(
                self.points.display(),
                format!(
                    "its points are for the particles {pdg:?}, and {} has {:?}",
                    process.notation(),
                    process.pdg()
                ),
            ));
        }
        if let Some(name) = file
            .parameters
            .filter(|_| self.element.parameters.params.is_none())
        {
            terminal::say(
                "warning",
                &format!(
                    "the file names the parameters `{name}`, and without --params these are the defaults"
                ),
            );
        }
        let in_file = |error: Error| invalid(self.points.display(), error.to_message());
        let squares = element.squared_batch(&file.points).map_err(in_file)?;
        let basis = if self.linear {
            Basis::Linear
        } else {
            Basis::Helicity
        };
        let amplitudes = if self.helicities {
            element
                .amplitudes_batch(&file.points, basis)
                .map_err(in_file)?
        } else {
            Vec::new()
        };
        if json {
            let squared = |point: &Vec<Amplitude>| {
                point
                    .iter()
                    .map(|a| (a.spins.clone(), a.squared.into()))
                    .collect::<Map<_, Value>>()
            };
            return terminal::print(&format!(
                "{:#}",
                json!({"msq": squares, "by_helicity": amplitudes.iter().map(squared).collect::<Vec<_>>()})
            ));
        }
        let lines = squares.iter().enumerate().map(|(k, square)| {
            let configurations = amplitudes
                .get(k)
                .into_iter()
                .flatten()
                .map(|a| format!("\n  {}  {:.15e}", a.spins, a.squared));
            format!("{square:.15e}{}", configurations.collect::<String>())
        });
        terminal::print(&lines.collect::<Vec<_>>().join("\n"))
    }
}
