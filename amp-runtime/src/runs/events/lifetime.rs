//! How long the particles of an event live.
//!
//! A proper lifetime has the density exp(−τ/τ₀)/τ₀, with cτ₀ = ħc/Γ. It is independent of the momenta, so it is
//! drawn last, from a stream of its own.

use super::record::{Event, Particle, Role};
use crate::lanes::random::Stream;
use crate::physics::parameters::Physics;
use rand::RngExt;
use serde::{Deserialize, Serialize};

/// ħc in GeV mm.
const HBAR_C: f64 = 1.973_269_804e-13;
/// A particle with a shorter cτ₀ decays on the spot, as W, Z, top and Higgs do. In mm.
const SHORTEST: f64 = 1e-9;
/// A line is virtual, and does not fly, if it is further from its pole than so many widths plus this share of its
/// mass. The widths hold all but 0.03 % of a peak, and the share is room for rounding.
const PEAK_IN_WIDTHS: f64 = 1e3;
const PEAK_IN_MASSES: f64 = 1e-6;

/// cτ₀ in mm for a width in GeV, or zero with no width.
pub fn decay_length(width: f64) -> f64 {
    if width > 0.0 { HBAR_C / width } else { 0.0 }
}

/// A particle that flies before it decays, with its antiparticle.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct LongLived {
    pdg: u32,
    /// In GeV.
    mass: f64,
    width: f64,
}

impl LongLived {
    /// None if it is stable, or decays on the spot.
    pub fn new(pdg: i32, mass: f64, width: f64) -> Option<Self> {
        let pdg = pdg.unsigned_abs();
        (mass > 0.0 && decay_length(width) >= SHORTEST).then_some(Self { pdg, mass, width })
    }

    /// Those in some processes.
    pub fn among<'a>(all: impl Iterator<Item = &'a Physics>) -> Vec<Self> {
        let of_process = |physics: &'a Physics| {
            physics
                .description
                .model
                .particles
                .iter()
                .filter_map(|own| Self::new(own.pdg, physics.mass(own), physics.total_width(own)))
        };
        let mut found = Vec::from_iter(all.flat_map(of_process));
        found.sort_by_key(|own| own.pdg);
        found.dedup_by_key(|own| own.pdg);
        found
    }

    fn is(&self, particle: &Particle) -> bool {
        let reach = PEAK_IN_WIDTHS * self.width + PEAK_IN_MASSES * self.mass;
        particle.pdg.unsigned_abs() == self.pdg
            && matches!(particle.role, Role::Resonance | Role::Final)
            && (particle.mass - self.mass).abs() < reach
    }
}

/// Gives a lifetime to each of these particles in the event that has none yet.
pub fn draw(long_lived: &[LongLived], event: &mut Event, stream: &mut Stream) {
    for kind in long_lived {
        for particle in &mut event.particles {
            if kind.is(particle) && particle.lifetime == 0.0 {
                let survival = 1.0 - stream.0.random::<f64>();
                particle.lifetime = -decay_length(kind.width) * survival.ln();
            }
        }
    }
}
