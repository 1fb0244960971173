//! What the earlier releases made of the same input. Their stored runs go on with that.

use super::Parameters;
use super::values::Values;

/// The quarks whose Yukawa masses in `pdg` the second release lacked.
pub const LIGHT_QUARKS: [&str; 3] = ["u", "d", "s"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Release {
    /// Its default is `pdg-tree`, and it derived nothing from G_F.
    First,
    /// It had no Yukawa masses for the light quarks, and took the defaults of a UFO model from the
    /// restriction's own card.
    Second,
}

#[derive(Clone, Debug, Default)]
pub struct Former {
    pub first: Values,
    pub second: Values,
}

impl Former {
    /// For values that all releases agree on.
    pub fn same(values: &Values) -> Self {
        Self {
            first: values.clone(),
            second: values.clone(),
        }
    }
}

impl Parameters {
    /// What a release made of the same input.
    pub(crate) fn of_release(&self, release: Release) -> Self {
        let mut former = self.clone();
        former.asked.release = Some(release);
        former.values = match release {
            Release::First => self.former.first.clone(),
            Release::Second => self.former.second.clone(),
        };
        former
    }
}
