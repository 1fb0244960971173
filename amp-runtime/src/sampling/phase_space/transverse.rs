//! What cuts on pt, rapidity and ΔR say of a collision of partons, whose motion along the beams is unknown.
//!
//! ```text
//! m²(a, b) - (mₐ + m_b)² ≥ 2 ptₐ pt_b (cosh Δy - cos Δφ) ≥ 4 ptₐ pt_b sin²(ΔR / 2),    √ŝ ≥ Σ √(m² + pt²)
//! ```
//!
//! The first also holds with η for y, and the sum is over any sets into which the final state is divided.

use super::bounds::Bounds;
use super::range::Window;
use crate::analysis::expression::{Comparison, Function};
use crate::physics::parameters::Physics;
use amp_process::{Legs, members, pairs};
use std::f64::consts::PI;

impl Bounds {
    /// Every passing point meets these comparisons.
    pub(super) fn add_transverse(&mut self, comparisons: &[&Comparison], physics: &Physics) {
        let all = physics.description.final_legs();
        for leg in members(all) {
            self.energy[leg] = self.least_pt(1 << leg);
        }
        let mut rapidities = vec![Window::UNLIMITED; self.energy.len()];
        for comparison in comparisons {
            let (Some(instance), [low, high]) = (comparison.instance(), comparison.range()) else {
                continue;
            };
            let signed = Window::new(if instance.absolute { -high } else { low }, high);
            let [first, second, ..] = &instance.arguments;
            let is_leg = |set: Legs| set.count_ones() == 1 && set & all != 0;
            match (instance.function, first.plain(), second.plain()) {
                (Function::DeltaR | Function::DeltaRy | Function::DeltaPhi, Some(a), Some(b))
                    if is_leg(a) && is_leg(b) && low > 0.0 =>
                {
                    let excess = 4.0
                        * self.least_pt(a)
                        * self.least_pt(b)
                        * (0.5 * low.min(PI)).sin().powi(2);
                    self.raise_mass(a | b, excess, physics);
                }
                // At a given kt, the pair is lightest where its pt is least and its ΔR still below π.
                (Function::Kt, Some(a), Some(b)) if is_leg(a) && is_leg(b) && low > 0.0 => {
                    let pt = self.least_pt(a).min(self.least_pt(b)).max(low / PI);
                    self.raise_mass(a | b, (2.0 * pt * (0.5 * low / pt).sin()).powi(2), physics);
                }
                (Function::Rapidity, Some(set), _) if set == all => {
                    self.rapidity.narrow(signed.least, signed.most)
                }
                // y lies between zero and η.
                (Function::Rapidity | Function::Eta, Some(set), _) if is_leg(set) => {
                    let leg = set.trailing_zeros() as usize;
                    rapidities[leg].narrow(signed.least.min(0.0), signed.most.max(0.0));
                }
                (Function::Ht | Function::Mt, Some(set), _) if set & !all == 0 => {
                    self.mass[all].narrow(low, f64::INFINITY)
                }
                // So many particles have that pt, and one alone has its recoil.
                (Function::Pt, None, _) if first.added == 0 && !first.is_difference() => {
                    if let [ranked] = &first.ranked[..] {
                        self.mass[all].narrow(ranked.rank.max(2) as f64 * low, f64::INFINITY);
                    }
                }
                _ => {}
            }
        }
        // The rapidity of a sum lies among those of its terms.
        let of_legs = || members(all).map(|leg| rapidities[leg]);
        self.rapidity.narrow(
            of_legs().map(|own| own.least).fold(0.0, f64::min),
            of_legs().map(|own| own.most).fold(0.0, f64::max),
        );
        // The excesses of the pairs add up.
        for set in (4..=all).step_by(4).filter(|set| set.count_ones() > 2) {
            let excess =
                |pair| (self.mass[pair].least.powi(2) - physics.rest_mass(pair).powi(2)).max(0.0);
            self.raise_mass(set, pairs(set).map(excess).sum(), physics);
        }
    }

    /// The squared mass of a set exceeds its threshold by at least this.
    fn raise_mass(&mut self, set: Legs, excess: f64, physics: &Physics) {
        if excess > 0.0 {
            let least = (physics.rest_mass(set).powi(2) + excess).sqrt();
            self.mass[set].narrow(least, f64::INFINITY);
        }
    }

    /// Once the least masses of all sets are known.
    pub(super) fn add_transverse_masses(&mut self, physics: &Physics) {
        let all = physics.description.final_legs();
        if all.count_ones() == 1 {
            return;
        }
        // By set, the greatest Σ √(m² + pt²) among its divisions.
        let mut sums = vec![0.0_f64; usize::from(all) + 1];
        for set in (4..=all).step_by(4) {
            let pt = self.least_pt(set).max(self.least_pt(all ^ set));
            let whole = self.mass[set]
                .least
                .hypot(if set == all { 0.0 } else { pt });
            let parts = (4..set).step_by(4).filter(|part| part & !set == 0);
            let divided = parts.map(|part| sums[usize::from(part)] + sums[usize::from(set ^ part)]);
            sums[usize::from(set)] = divided.fold(whole, f64::max);
        }
        self.mass[all].least = sums[usize::from(all)];
    }
}
