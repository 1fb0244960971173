//! Widths that are computed from the model.

use super::{Parameters, has_auto_width, in_model, mass_of};
use crate::error::Result;
use crate::physics::process::Loaded;
use amp_process::Particle;

impl Parameters {
    pub(crate) fn has_auto_widths(&self) -> bool {
        self.values.auto.iter().any(|key| key.starts_with("width."))
    }

    /// As the model of this process has them, with a number for each `auto` width of its particles.
    /// The lighter particles come first, since the decays of the heavier ones pass through them.
    pub(crate) fn with_widths(&self, process: &Loaded) -> Result<Self> {
        let (description, ufo) = (&process.description, process.description.ufo.as_ref());
        let mut done = in_model(self, ufo)?;
        let key = |particle: &Particle| format!("width.{}", particle.species);
        let is_open = |particle: &&Particle| particle.pdg > 0 && has_auto_width(&done, particle);
        let mut open: Vec<&Particle> = description.particles.iter().filter(is_open).collect();
        open.sort_by(|a, b| mass_of(&done, a).total_cmp(&mass_of(&done, b)));

        for particle in open {
            let mut so_far = done.clone();
            for unknown in done
                .values
                .auto
                .iter()
                .filter(|key| key.starts_with("width."))
            {
                so_far.set(unknown, 0.0)?;
            }
            let width =
                (process.decay_width)(description, &in_model(&so_far, ufo)?, &particle.name)?;
            done.set(&key(particle), width)?;
            done = in_model(&done, ufo)?;
            done.notes.push(format!(
                "{} is {width:.4e} GeV, from the decays of the model at tree level",
                key(particle)
            ));
        }
        Ok(done)
    }
}
