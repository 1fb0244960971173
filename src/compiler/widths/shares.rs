//! How much each diagram counts in a total width.
//!
//! A diagram counts in full if every way to cut it leaves a decay that is closed. If a cut leaves
//! an open one, the diagram is a cascade or a correction to that decay, and does not count. The
//! exception is a cascade near its threshold, where the on-shell width of the first decay is
//! wrong: that counts by its [`nearness`].

use super::cascades::{Cut, State, all_legs, cuts, on_legs};
use amp_codegen::{FinalState, least_mass};
use amp_process::{Line, Particle, ParticleId, Spin};
use std::collections::BTreeMap;

/// A propagator does not resolve a width below this share of its mass.
const LEAST_WIDTH: f64 = 1e-9;

/// One up to half of `end`, zero from `end` on, and linear in between.
pub fn fading(x: f64, end: f64) -> f64 {
    (2.0 - 2.0 * x / end).clamp(0.0, 1.0)
}

/// How near a decay is to its threshold, from zero to one.
///
/// `gap` is the parent's mass less those of the products, and `breadth` their Σ m Γ. Against the
/// on-shell width, that of off-shell products differs by up to about Σ m Γ / (10 gap²). So the
/// measure is gap² / Σ m Γ, and nearness ends where that is `reach`.
pub fn nearness(gap: f64, breadth: f64, reach: f64) -> f64 {
    if breadth > 0.0 {
        fading(gap * gap / breadth, reach)
    } else {
        0.0
    }
}

/// The particles of a model, as one parent's decays see them.
pub struct Spectrum<'a> {
    pub particles: &'a [Particle],
    pub masses: &'a [f64],
    pub parent: ParticleId,
}

/// Diagrams of one final state that are squared together, and the weight of that square.
#[derive(Clone)]
pub struct Selection {
    pub diagrams: Vec<Vec<Line>>,
    pub weight: f64,
}

impl Spectrum<'_> {
    fn mass(&self, particles: impl Iterator<Item = ParticleId>) -> f64 {
        particles.map(|id| self.masses[id]).sum()
    }

    /// What the parent weighs more than a state.
    pub fn gap(&self, state: &[ParticleId]) -> f64 {
        self.masses[self.parent] - self.mass(state.iter().copied())
    }

    /// Whether the particle of a line is heavier than what it turns into.
    pub fn can_decay(&self, products: &[ParticleId], line: Line) -> bool {
        self.masses[line.particle] > self.mass(on_legs(products, line.legs))
    }

    /// The lines of a diagram that can be on shell.
    pub fn resonances(&self, products: &[ParticleId], diagram: &[Line]) -> Vec<Line> {
        let is_possible = |cut: &Cut| {
            cut.lines.len() == 1
                && self.gap(&cut.state) > 0.0
                && self.can_decay(products, cut.lines[0])
        };
        let possible = cuts(products, diagram).into_iter().filter(is_possible);
        possible.map(|cut| cut.lines[0]).collect()
    }

    /// Whether a resonance with this width can be integrated over.
    pub fn is_resolved(&self, particle: ParticleId, width: f64) -> bool {
        width > LEAST_WIDTH * self.masses[particle]
    }

    fn is_parent(&self, line: &Line) -> bool {
        self.particles[line.particle].species == self.particles[self.parent].species
    }

    /// `near` has the nearness of open states. A diagram with the parent's own species on a line
    /// corrects the decay of that line.
    pub fn share(
        &self,
        products: &[ParticleId],
        diagram: &[Line],
        near: &BTreeMap<State, f64>,
    ) -> f64 {
        let of_cut = |cut: &Cut| {
            let is_cascade = cut.lines.iter().all(|line| self.can_decay(products, *line));
            let least = least_mass(self.particles, self.masses, &cut.state);
            match near.get(&cut.state) {
                _ if least >= self.masses[self.parent] => 1.0,
                Some(nearness) if is_cascade => *nearness,
                _ => 0.0,
            }
        };
        if diagram.iter().any(|line| self.is_parent(line)) {
            return 0.0;
        }
        let cuts = cuts(products, diagram);
        cuts.iter().map(of_cut).fold(1.0, f64::min)
    }

    /// Whether a line has the soft or collinear pole of a radiative correction: a photon or gluon that
    /// turns into light particles, any massless particle that does, or the parent after it lost some.
    pub fn is_singular(&self, products: &[ParticleId], diagram: &[Line]) -> bool {
        let is_heavy_vector =
            |id: ParticleId| self.particles[id].spin == Spin::Vector && self.masses[id] > 0.0;
        diagram.iter().any(|line| {
            let mut parts = on_legs(products, line.legs);
            let others = on_legs(products, all_legs(products) ^ line.legs);
            (self.masses[line.particle] + self.mass(parts.clone()) == 0.0)
                || (self.particles[line.particle].is_radiation() && !parts.any(is_heavy_vector))
                || (self.is_parent(line) && self.mass(others) == 0.0)
        })
    }

    /// Only the polarisation of a vector or a tensor makes single diagrams larger than their sum allows.
    pub fn has_gauge_cancellation(&self, state: &FinalState) -> bool {
        let mut products = state.products.iter();
        products.any(|id| self.particles[*id].spin.is_polarised_boson())
    }
}

/// Gives each diagram its share. With shares of 1 for A and 0.3 for B, that is 0.7 |A|² + 0.3 |A + B|².
pub fn layers(diagrams: &[(Vec<Line>, f64)]) -> Vec<Selection> {
    let mut levels: Vec<f64> = diagrams.iter().map(|(_, share)| *share).collect();
    levels.push(0.0);
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let layer = |pair: &[f64]| {
        let reaching = diagrams.iter().filter(|(_, share)| *share >= pair[1]);
        Selection {
            diagrams: reaching.map(|(diagram, _)| diagram.clone()).collect(),
            weight: pair[1] - pair[0],
        }
    };
    levels.windows(2).map(layer).collect()
}
