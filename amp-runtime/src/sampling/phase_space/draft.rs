//! A column of points while it is being built, in the centre-of-mass frame of the hard process.

use super::interval::Intervals;
use crate::lanes::Column;
use crate::physics::invariants::{BySet, Invariants};
use crate::physics::kinematics::{Momenta, NO_MOMENTA};
use amp_process::Legs;
use std::ops::{Index, IndexMut};

#[derive(Clone)]
pub struct Draft {
    pub invariants: Invariants,
    pub momentum: BySet<Momenta>,
    /// p₁ - Σ p, with p₁ the first beam.
    pub exchanged: BySet<Momenta>,
    /// The least ratio of an energy in this frame to the same in the laboratory.
    pub slack: Column,
    /// Room for the limits of the split at hand.
    pub(super) intervals: Intervals,
}

/// One column of a draft. The number is a component of a momentum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Slack,
    Mass(Legs),
    Energy(Legs),
    Transfer(Legs),
    Momentum(Legs, usize),
    Exchanged(Legs, usize),
}

impl Draft {
    pub fn new(leg_masses: &[f64]) -> Self {
        Self {
            invariants: Invariants::new(leg_masses),
            momentum: BySet::new(leg_masses.len(), NO_MOMENTA),
            exchanged: BySet::new(leg_masses.len(), NO_MOMENTA),
            slack: Column::splat(1.0),
            intervals: [Column::ZERO; _],
        }
    }
}

impl Index<Slot> for Draft {
    type Output = Column;

    fn index(&self, slot: Slot) -> &Column {
        match slot {
            Slot::Slack => &self.slack,
            Slot::Mass(set) => &self.invariants.mass[set],
            Slot::Energy(set) => &self.invariants.energy[set],
            Slot::Transfer(set) => &self.invariants.transfer[set],
            Slot::Momentum(set, k) => &self.momentum[set][k],
            Slot::Exchanged(set, k) => &self.exchanged[set][k],
        }
    }
}

impl IndexMut<Slot> for Draft {
    fn index_mut(&mut self, slot: Slot) -> &mut Column {
        match slot {
            Slot::Slack => &mut self.slack,
            Slot::Mass(set) => &mut self.invariants.mass[set],
            Slot::Energy(set) => &mut self.invariants.energy[set],
            Slot::Transfer(set) => &mut self.invariants.transfer[set],
            Slot::Momentum(set, k) => &mut self.momentum[set][k],
            Slot::Exchanged(set, k) => &mut self.exchanged[set][k],
        }
    }
}
