//! Widths that are computed from the model.

use super::{Improved, Parameters, has_auto_width, in_model, mass_of};
use crate::error::Result;
use crate::message;
use crate::note::{Kind, Note};
use crate::physics::process::{Effort, Loaded, ModelWidth};
use amp_process::{Particle, Ufo};

/// What follows a computed width in its note. Stored results have no other record that it was computed.
pub const COMPUTED_WIDTH: &str = "GeV, from the decays of the model at tree level";
/// And after that, if it has corrections.
pub const CORRECTED: &str = " with their corrections";

impl Parameters {
    /// Whether a particle's width was `auto`, and has its number.
    pub(crate) fn has_computed_width(&self, particle: &Particle) -> bool {
        self.computed.contains_key(&particle.species)
    }
}

/// As if each `auto` width had been given as its number.
pub fn with_fixed_widths(parameters: &Parameters) -> Parameters {
    let mut fixed = parameters.clone();
    fixed.computed.clear();
    fixed
}

/// As with `width.X=0` for each `auto` width.
pub fn without_auto_widths(parameters: &Parameters, ufo: Option<&Ufo>) -> Result<Parameters> {
    let mut plain = parameters.clone();
    let keys = parameters.values.auto();
    for key in keys.filter(|key| key.starts_with("width.")) {
        plain.set(key, 0.0)?;
    }
    in_model(&plain, ufo)
}

/// As their model has them, with a number for each `auto` width of these particles. The lighter
/// particles come first, since the decays of the heavier ones pass through them.
pub fn with_auto_widths<'a>(
    parameters: &Parameters,
    ufo: Option<&Ufo>,
    particles: impl Iterator<Item = &'a Particle>,
    compute: impl Fn(&Parameters, &Particle) -> Result<ModelWidth>,
) -> Result<Parameters> {
    let mut done = in_model(parameters, ufo)?;
    let is_open = |particle: &&Particle| particle.pdg > 0 && has_auto_width(&done, particle);
    let mut open: Vec<&Particle> = particles.filter(is_open).collect();
    open.sort_by(|a, b| mass_of(&done, a).total_cmp(&mass_of(&done, b)));

    for particle in open {
        let key = format!("width.{}", particle.species);
        let width = compute(&without_auto_widths(&done, ufo)?, particle)?;
        done.set(&key, width.gev)?;
        done = in_model(&done, ufo)?;
        let corrected = if done.improved == Improved::default() {
            ""
        } else {
            CORRECTED
        };
        let text = format!("{key} is {:.4e} {COMPUTED_WIDTH}{corrected}", width.gev);
        done.notes
            .push(Note::new(Kind::ComputedWidth(width.gev), text));
        done.notes
            .extend(width.warnings.into_iter().map(|note| Note {
                message: message!("{key}: ", note.message),
                ..note
            }));
        done.computed.insert(particle.species.clone(), width.inputs);
    }
    Ok(done)
}

/// The same for the model of a process.
pub fn with_widths_of(
    parameters: &Parameters,
    process: &Loaded,
    effort: &Effort,
) -> Result<Parameters> {
    let description = &process.description;
    with_auto_widths(
        parameters,
        description.model.ufo.as_ref(),
        description.model.particles.iter(),
        |so_far, particle| (process.callbacks.model_width)(process, so_far, &particle.name, effort),
    )
}
