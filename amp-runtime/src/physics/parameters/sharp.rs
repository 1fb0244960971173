//! Resonances that are narrower than rounded momenta resolve.
//!
//! An integration gives such a resonance the least width Γ′ that they do resolve. Its peak then
//! has the area π / mΓ′ in the place of π / mΓ. Half of that lies within Γ′/2 of the pole, so the
//! weights there are multiplied by 1 + 2 (Γ′/Γ - 1). All other points keep theirs.

use super::Physics;
use crate::error::{Result, invalid};
use crate::lanes::{Column, Mask};
use crate::message;
use crate::message::Setting;
use amp_process::{Legs, Particle};

/// Γ′ over the mass.
const LEAST_WIDTH: f64 = 1e-12;
/// The same for a resonance of a chain, whose window must be resolved too.
const LEAST_WIDTH_IN_CHAIN: f64 = 1e-9;
/// Beyond this Lorentz factor, Γ′ grows with it, as the rounding of the mass does.
const RESOLVED_BOOST: f64 = 20.0;
/// In units of Γ′. Closer than this, another pole or a fixed √s would see the difference to Γ.
const CLEARANCE: f64 = 1e4;

/// The pole of such a resonance in the mass of a set of legs.
#[derive(Clone, PartialEq)]
pub struct SharpPeak {
    pub species: String,
    pub legs: Legs,
    pub mass: f64,
    /// Γ′
    pub width: f64,
    /// The factor of the weights near the pole.
    pub gain: f64,
}

impl SharpPeak {
    pub fn near(&self, masses: &Column) -> Mask {
        masses.between(self.mass - 0.5 * self.width, self.mass + 0.5 * self.width)
    }

    pub fn is_close_to(&self, mass: f64) -> bool {
        (mass - self.mass).abs() < CLEARANCE * self.width
    }
}

impl Physics {
    /// For an integration with beams of up to this energy.
    pub fn integrated_at(mut self, energy: f64) -> Self {
        self.energy = Some(energy);
        self
    }

    /// The total width, or Γ′ if that is larger and the particle is not put on shell.
    pub(super) fn resolved_width(&self, particle: &Particle) -> f64 {
        let width = self.total_width(particle);
        let mass = self.mass(particle);
        let scale = self
            .energy
            .map_or(0.0, |energy| mass.max(energy / RESOLVED_BOOST));
        let mut chain = self.description.topology.chain.iter();
        let is_own = |id: usize| self.description.model.particles[id].species == particle.species;
        match chain.any(|line| is_own(line.particle)) {
            _ if width == 0.0 => width,
            true if self.narrow || width >= LEAST_WIDTH_IN_CHAIN * mass => width,
            true => width.max(LEAST_WIDTH_IN_CHAIN * scale),
            false => width.max(LEAST_WIDTH * scale),
        }
    }

    pub fn sharp_peaks(&self) -> Result<Vec<SharpPeak>> {
        let mut peaks: Vec<SharpPeak> = Vec::new();
        let is_sharp =
            |particle: &Particle| self.resolved_width(particle) > self.total_width(particle);
        let particles = self.description.model.particles.iter();
        if !particles.filter(|particle| particle.unstable).any(is_sharp) {
            return Ok(peaks);
        }
        for line in &self.description.topology.lines {
            let particle = &self.description.model.particles[line.particle];
            let (width, given) = (
                self.width_at(particle, line.legs),
                self.total_width(particle),
            );
            let is_of_chain = self.description.topology.chain.contains(line);
            if width <= given || is_of_chain || !self.can_resonate(*line) {
                continue;
            }
            let peak = SharpPeak {
                species: particle.species.clone(),
                legs: line.legs,
                mass: self.mass(particle),
                width,
                gain: 1.0 + 2.0 * (width / given - 1.0),
            };
            // Two particles of one mass and width make one peak.
            let is_same = |other: &SharpPeak| {
                (other.legs, other.mass, other.gain) == (peak.legs, peak.mass, peak.gain)
            };
            if peaks.iter().any(is_same) {
                continue;
            }
            if peaks
                .iter()
                .any(|other| other.legs == peak.legs && other.is_close_to(peak.mass))
            {
                return Err(invalid(
                    format!("width.{}", particle.species),
                    message!(
                        "its pole is too narrow to be told from that of another particle of the same \
                     mass; put the two in decay chains, with ",
                        Setting::Narrow
                    ),
                ));
            }
            peaks.push(peak);
        }
        Ok(peaks)
    }
}
