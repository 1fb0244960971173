//! A range of values.

/// The values that a quantity may take.
#[derive(Clone, Copy, PartialEq)]
pub struct Window {
    pub least: f64,
    pub most: f64,
}

impl Window {
    pub const UNLIMITED: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const UNIT: Self = Self::new(0.0, 1.0);

    pub const fn new(least: f64, most: f64) -> Self {
        Self { least, most }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.least.max(other.least), self.most.min(other.most))
    }

    /// Its image under a function that rises.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::new(function(self.least), function(self.most))
    }

    pub fn narrow(&mut self, least: f64, most: f64) {
        *self = self.intersection(Self::new(least, most));
    }
}
