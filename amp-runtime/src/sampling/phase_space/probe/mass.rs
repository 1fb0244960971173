//! The block with which a probe draws the invariant mass of a set of legs, in any order.

use crate::lanes::math::{max, min};
use crate::lanes::{Column, Mask, columns, lanewise};
use crate::physics::invariants::Invariants;
use crate::sampling::phase_space::Shape;
use crate::sampling::phase_space::range::Window;
use amp_process::Legs;

/// A sum of masses, of which some were drawn before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MassSum {
    pub drawn: Vec<Legs>,
    pub fixed: f64,
}

impl MassSum {
    fn value(&self, invariants: &Invariants) -> Column {
        self.drawn
            .iter()
            .map(|set| &invariants.mass[*set])
            .fold(Column::splat(self.fixed), |sum, mass| {
                lanewise!(|i| sum[i] + mass[i])
            })
    }
}

pub struct MassBlock {
    pub set: Legs,
    pub shape: Shape,
    /// The lower limit.
    pub inside: MassSum,
    /// The upper limit is the mass of `within` less `beside`.
    pub within: Legs,
    pub beside: MassSum,
    /// The limits that cuts set.
    pub allowed: Window,
    /// The least energy of a massless particle that is all there is beside this set, else zero.
    pub recoil: f64,
}

impl MassBlock {
    /// The lower limit of the squared mass and its range, which is negative if there is no room.
    /// Cuts on energies count times `slack`, since they hold in the laboratory.
    fn interval(&self, invariants: &Invariants, slack: &Column) -> [Column; 2] {
        let (inside, beside, within) = (
            self.inside.value(invariants),
            self.beside.value(invariants),
            &invariants.mass[self.within],
        );
        let (Window { least, most }, recoil) = (self.allowed, self.recoil);
        columns!(|i| {
            let (low, high) = (
                max(inside[i], least),
                max(min(within[i] - beside[i], most), 0.0),
            );
            let recoiling = within[i] * (within[i] - 2.0 * recoil * slack[i]) - low * low;
            [low * low, min((high - low) * (high + low), recoiling)]
        })
    }

    /// Gives the lanes in which there is room for it.
    pub fn forward(&self, u: &Column, invariants: &mut Invariants, slack: &Column) -> Mask {
        let [low, range] = self.interval(invariants, slack);
        let s = self.shape.forward(u, &low, &range);
        invariants.mass[self.set] = lanewise!(|i| s[i].sqrt());
        range.between(0.0, f64::INFINITY)
    }
}
