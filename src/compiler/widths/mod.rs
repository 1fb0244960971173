//! Partial and total widths: the compiler finds the channels, and the runtime integrates them.

use super::{Compiler, OwnedProcess, off_thread, refusal, subject};
use amp_process::{Description, Particle, Request, is_line};
use amp_runtime::Result;
use amp_runtime::analysis::expression::Cut;
use amp_runtime::error::invalid;
use amp_runtime::physics::parameters::{
    Parameters, Physics, assignments, in_model, mass_of, of_model,
};
use amp_runtime::physics::process::{Process, describe};
use amp_runtime::runs::integration::Estimate;
use amp_runtime::runs::run::Run;
use amp_runtime::runs::widths::partial_widths;
use serde::Serialize;
use std::sync::{Mutex, PoisonError};

/// Four-body decays join a total width only if the others give less than this share of the mass.
/// With couplings of the weak size they come to about 1e-6 of the mass, so less than 0.1 % is lost.
const FOUR_BODY_BELOW: f64 = 1e-3;
/// The widths that are remembered for `auto`, so that a scan computes each once.
const REMEMBERED: usize = 64;

/// One channel of a [`Width`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartialWidth {
    /// As in `h > b b~`.
    pub decay: String,
    /// In GeV.
    pub width_gev: f64,
    /// One standard deviation. A two-body width has none.
    pub error_gev: f64,
    /// Its share of the total width: the computed one, or for a line the one in the parameters, if
    /// they have one.
    pub branching: f64,
}

/// The tree-level width of a particle, or of the decays that a line stands for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Width {
    /// The sum of the channels, in GeV.
    pub width_gev: f64,
    /// One standard deviation.
    pub error_gev: f64,
    /// The largest first.
    pub channels: Vec<PartialWidth>,
}

impl Width {
    fn new(mut channels: Vec<PartialWidth>) -> Self {
        channels.sort_by(|a, b| b.width_gev.total_cmp(&a.width_gev));
        // An empty sum of floats is -0.
        let width_gev = channels
            .iter()
            .fold(0.0, |sum, channel| sum + channel.width_gev);
        let error_gev = channels
            .iter()
            .fold(0.0, |error: f64, channel| error.hypot(channel.error_gev));
        Self {
            width_gev,
            error_gev,
            channels,
        }
        .shares_of(width_gev)
    }

    fn shares_of(mut self, total: f64) -> Self {
        for channel in &mut self.channels {
            channel.branching = if total > 0.0 {
                channel.width_gev / total
            } else {
                0.0
            };
        }
        self
    }
}

impl Compiler {
    /// The width of a line such as `h > b b~`, or the total width of a particle such as `h`.
    ///
    /// A total width has the decays to two, three and four particles, but for cascades and
    /// radiation, which are part of a decay to fewer.
    pub fn width(&self, decay: &str, parameters: &Parameters, run: &Run) -> Result<Width> {
        self.cut_width(decay, parameters, &[], run)
    }

    pub(crate) fn cut_width(
        &self,
        decay: &str,
        parameters: &Parameters,
        cuts: &[Cut],
        run: &Run,
    ) -> Result<Width> {
        let request = self.request(&self.declared()?.text, decay);
        let parameters = &in_model(parameters, self.contents()?.ufo.as_ref())?;
        if !is_line(decay) {
            if !cuts.is_empty() {
                return Err(invalid(
                    "--cut",
                    "a total width takes no cuts; name the decay",
                ));
            }
            return self.total_width(&request, parameters, run);
        }
        let processes = self.build(&request)?;
        let width = Width::new(channels(&processes, parameters, cuts, run, 0.0)?);
        let physics = Physics::new(*processes[0], parameters)?;
        let parent = physics.description.leg(0);
        let total = match physics.total_width(parent) {
            0.0 => {
                self.total_width(
                    &Request {
                        process: parent.name.clone(),
                        ..request
                    },
                    parameters,
                    run,
                )?
                .width_gev
            }
            given => given,
        };
        Ok(width.shares_of(total))
    }

    fn total_width(&self, request: &Request, parameters: &Parameters, run: &Run) -> Result<Width> {
        let mass = |particle: &Particle| mass_of(parameters, particle);
        let mut found: Vec<PartialWidth> = Vec::new();
        let mut parent_mass = f64::INFINITY;
        for products in 2..=4 {
            let so_far: f64 = found.iter().map(|channel| channel.width_gev).sum();
            if products == 4 && so_far > FOUR_BODY_BELOW * parent_mass {
                break;
            }
            let requests = off_thread(|| amp_codegen::width_channels(request, products, &mass))?
                .map_err(|mistakes| {
                    refusal(
                        &subject(&request.process),
                        self.declarations.as_deref(),
                        &mistakes,
                    )
                })?;
            let processes = requests
                .iter()
                .map(|channel| self.build(channel))
                .collect::<Result<Vec<_>>>()?
                .concat();
            if let Some(first) = processes.first() {
                parent_mass = mass(describe(**first)?.leg(0));
                found.extend(channels(&processes, parameters, &[], run, so_far)?);
            }
        }
        found.retain(|channel| channel.width_gev > 0.0);
        Ok(Width::new(found))
    }
}

/// `beside` is the width that they will be added to, in GeV.
fn channels(
    processes: &[OwnedProcess],
    parameters: &Parameters,
    cuts: &[Cut],
    run: &Run,
    beside: f64,
) -> Result<Vec<PartialWidth>> {
    let handles: Vec<Process> = processes.iter().map(|process| **process).collect();
    let channel = |(process, Estimate { value, error }): (&Process, Estimate)| PartialWidth {
        decay: process.notation().to_owned(),
        width_gev: value,
        error_gev: error,
        branching: 0.0,
    };
    Ok(handles
        .iter()
        .zip(partial_widths(&handles, parameters, cuts, run, beside)?)
        .map(channel)
        .collect())
}

/// The runtime's way to the compiler, for `auto` widths and branching ratios.
pub fn decay_width(process: &Description, parameters: &Parameters, decay: &str) -> Result<f64> {
    static KNOWN: Mutex<Vec<(Request, String, f64)>> = Mutex::new(Vec::new());
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);

    let request = process.related(decay);
    let values = format!("{} {:?}", process.model, assignments(parameters));
    if let Some((.., width)) = known()
        .iter()
        .find(|(other, theirs, _)| *other == request && *theirs == values)
    {
        return Ok(*width);
    }
    let (compiler, run) = (Compiler::default(), Run::default());
    let parameters = &of_model(parameters, process);
    let width = if is_line(decay) {
        Width::new(channels(
            &compiler.build(&request)?,
            parameters,
            &[],
            &run,
            0.0,
        )?)
    } else {
        compiler.total_width(&request, parameters, &run)?
    };
    let mut known = known();
    known.insert(0, (request, values, width.width_gev));
    known.truncate(REMEMBERED);
    Ok(width.width_gev)
}
