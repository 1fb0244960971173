//! Where the resonances of a decay chain lie.
//!
//! On shell, the integral over the squared mass of each is done beforehand. The kernel has the
//! propagator at its peak, 1 / (mΓ)², and ∫ ds / 2π · (mΓ)² / ((s - m²)² + (mΓ)²) = mΓ / 2.
//!
//! Off shell, a resonance that is too narrow for rounded momenta gets a larger width Γ′, and its weights the factor Γ′/Γ.

use super::Physics;
use crate::error::{Result, invalid};
use crate::message;
use crate::message::Setting;
use amp_process::{Legs, Line, Particle, Split};

impl Physics {
    pub fn on_line(&self, line: Line) -> &Particle {
        &self.description.model.particles[line.particle]
    }

    pub fn pole_mass(&self, line: Line) -> f64 {
        self.mass(self.on_line(line))
    }

    /// The width in the propagator of a particle that flows to these legs.
    pub fn width_at(&self, particle: &Particle, legs: Legs) -> f64 {
        let is_in_decay = self
            .description
            .topology
            .chain
            .iter()
            .any(|decay| legs & !decay.legs == 0);
        if self.narrow && is_in_decay {
            self.resolved_width(particle)
        } else {
            self.width(particle)
        }
    }

    /// In GeV: a line of this particle after `$` is left out where its mass is this near to its pole.
    pub fn veto_reach(&self, particle: &Particle) -> f64 {
        self.veto_widths * self.resolved_width(particle)
    }

    /// The width of a resonance of the chain, as its propagator has it.
    pub fn pole_width(&self, line: Line) -> f64 {
        self.resolved_width(self.on_line(line))
    }

    /// What a set of legs directly consists of: resonances of the chain, and the other legs.
    pub fn parts(&self, legs: Legs) -> (Vec<Line>, Legs) {
        let (mut resonances, mut rest) = (Vec::new(), legs);
        for resonance in &self.description.topology.chain {
            if resonance.legs != legs && resonance.legs & !rest == 0 {
                rest ^= resonance.legs;
                resonances.push(*resonance);
            }
        }
        (resonances, rest)
    }

    /// The sum of the masses of those parts, where a resonance counts with `mass`.
    pub fn sum_of_parts(&self, legs: Legs, mass: &dyn Fn(Line) -> f64) -> f64 {
        let (resonances, rest) = self.parts(legs);
        resonances.into_iter().map(mass).sum::<f64>() + self.rest_mass(rest)
    }

    /// Refuses decays of the line that overlap at these masses.
    fn check_overlaps(&self) -> Result<()> {
        let mass = |id: &usize| self.mass(&self.description.model.particles[*id]);
        let is_open = |split: &Split| mass(&split.parent) > split.products.iter().map(mass).sum();
        let mut overlaps = self.description.topology.overlaps.iter();
        match overlaps.find(|overlap| overlap.splits.iter().all(is_open)) {
            Some(overlap) => Err(invalid("process", &overlap.message)),
            None => Ok(()),
        }
    }

    /// Refuses an inclusive decay whose channels were found with another mass of its parent, or of a lighter particle.
    fn check_inclusive(&self) -> Result<()> {
        let particles = &self.description.model.particles;
        for table in &self.description.source.request.inclusive {
            let (code, parent_mass) = table.masses[table.parent];
            for (pdg, before) in &table.masses {
                let is_changed =
                    |own: &&Particle| own.pdg == *pdg && self.mass(own) != before.value();
                let is_light =
                    |own: &&Particle| self.mass(own).min(before.value()) <= parent_mass.value();
                let changed = particles.iter().find(is_changed).filter(is_light);
                if let Some((changed, parent)) =
                    changed.zip(particles.iter().find(|own| own.pdg == code))
                {
                    return Err(invalid(
                        format!("`{} > *`", parent.name),
                        format!(
                            "its channels were found with mass.{} = {} GeV, and another mass has other channels; \
                         compile the line anew for each such mass, in a run of its own",
                            changed.species,
                            before.value()
                        ),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Refuses a resonance whose width cannot serve.
    pub fn check_resonances(&self) -> Result<()> {
        self.check_overlaps()?;
        self.check_inclusive()?;
        for line in &self.description.topology.chain {
            let particle = self.on_line(*line);
            let (species, width) = (&particle.species, self.total_width(particle));
            let name = &particle.name;
            let subject = format!("the decay of `{name}`");
            if width == 0.0 {
                return Err(invalid(
                    subject,
                    format!("it needs a width; set width.{species} to a number, or to auto"),
                ));
            }
            if !self.narrow && !particle.unstable {
                return Err(invalid(
                    subject,
                    message!("it is too narrow to be off shell; add ", Setting::Narrow),
                ));
            }
        }
        Ok(())
    }

    /// The resonances that are exactly on shell.
    fn narrow_lines(&self) -> impl Iterator<Item = &Line> {
        let chain = self.description.topology.chain.iter();
        chain.filter(|_| self.narrow)
    }

    /// Those, as their legs and their mass.
    pub fn on_shell(&self) -> Vec<(Legs, f64)> {
        self.narrow_lines()
            .map(|line| (line.legs, self.pole_mass(*line)))
            .collect()
    }

    /// Π mΓ / 2 over those, or else Π Γ′/Γ over all resonances.
    pub fn factor_of_widths(&self) -> f64 {
        let factor = |line: &Line| match self.total_width(self.on_line(*line)) {
            width if self.narrow => 0.5 * self.pole_mass(*line) * width,
            0.0 => 1.0,
            width => self.pole_width(*line) / width,
        };
        self.description.topology.chain.iter().map(factor).product()
    }
}
