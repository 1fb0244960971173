//! α_s as MadGraph runs it where LHAPDF does not.

use crate::coupling::Coupling;
use crate::running::{MADGRAPH_Z_MASS, as_in_madgraph};

/// α_s at two loops, with MadGraph's thresholds.
#[derive(Clone, Debug)]
pub struct TwoLoops(Coupling);

impl TwoLoops {
    /// The scale in GeV at which MadGraph takes α_s as given, whatever the mass of the Z is.
    pub const Z_MASS: f64 = MADGRAPH_Z_MASS;

    /// From its value at a scale. A value that cannot run, as zero, stays.
    pub fn new(alpha_s: f64, scale: f64) -> Self {
        Self(Coupling::table(&as_in_madgraph(alpha_s, scale)).unwrap_or(Coupling::Fixed(alpha_s)))
    }

    /// α_s(Q), for a positive Q.
    pub fn at(&self, q: f64) -> f64 {
        self.0.at(q)
    }
}

impl PartialEq for TwoLoops {
    fn eq(&self, other: &Self) -> bool {
        self.0.numbers() == other.0.numbers()
    }
}
