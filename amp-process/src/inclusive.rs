//! The channels of an inclusive decay, `X > *`.

use crate::{Line, ParticleId};
use serde::{Deserialize, Serialize};

/// A number that is compared and hashed by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Exact(u64);

impl From<f64> for Exact {
    fn from(value: f64) -> Self {
        Self(value.to_bits())
    }
}

impl Exact {
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The decay table of one particle.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Inclusive {
    pub parent: ParticleId,
    pub channels: Vec<Channel>,
    /// Their sum, in GeV.
    pub width: Exact,
    /// Those that the table was made for, by the PDG code of each particle of the model.
    pub masses: Vec<(i32, Exact)>,
}

/// One row of that table.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Channel {
    pub products: Vec<ParticleId>,
    /// Those that count, each as its internal lines.
    pub diagrams: Vec<Vec<Line>>,
    /// The width in the table over that of these diagrams. It is one but near a threshold, where
    /// two channels share a cascade.
    pub weight: Exact,
}
