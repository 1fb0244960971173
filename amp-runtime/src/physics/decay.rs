//! The zero-width approximation: production on shell, times branching ratios.
//!
//! σ = σ(production) Π Γ(decay) / Γ, times the ways to deal the decays out to identical particles.

use crate::error::{Result, invalid};
use crate::message;
use crate::physics::parameters::Physics;
use amp_process::named_by_case;
use std::fmt;
use std::str::FromStr;

/// A total width may fall to this share of a partial one, since cards round it.
const LEAST_TOTAL: f64 = 0.99;

/// The decay of a final particle to two others, as in `w+ > u d~`.
///
/// Its branching ratio is the tree-level partial width in the model of the process, over the width
/// in the parameters.
#[derive(Clone, Debug, Eq)]
pub struct Decay {
    parent: String,
    products: [String; 2],
    /// With its letter case.
    written: String,
}

impl PartialEq for Decay {
    fn eq(&self, other: &Self) -> bool {
        self.parent == other.parent && self.products == other.products
    }
}

impl FromStr for Decay {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        let spaced = text
            .replace('→', " > ")
            .replace(" ->", " >")
            .replace('>', " > ");
        match spaced.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            [parent, ">", a, b] => Ok(Self {
                parent: parent.into(),
                products: [a.min(b).into(), a.max(b).into()],
                written: spaced,
            }),
            _ => Err(invalid(
                format!("decay `{text}`"),
                "expected one particle and two products, as in `w+ > u d~`",
            )),
        }
    }
}

impl fmt::Display for Decay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} > {}", self.parent, self.products.join(" "))
    }
}

/// The product of the branching ratios, times the ways to give different decays to identical particles.
pub fn branching_ratio(decays: &[Decay], physics: &Physics) -> Result<f64> {
    let mut product = 1.0;
    for (at, decay) in decays.iter().enumerate() {
        let fail = |message: String| invalid(format!("decay `{decay}`"), message);
        let by_case = |name: &str| named_by_case(&physics.description.model.particles, name);
        let mut names = decay.written.split_whitespace();
        if let Some(name) = names.find(|name| by_case(name) != by_case(&name.to_lowercase())) {
            return Err(fail(format!(
                "`{name}` differs from another particle only by its letter case, which counts in a \
                 process line and not here; write the decay there, after a comma"
            )));
        }
        let find = |name: &String| {
            physics
                .description
                .model
                .particles
                .iter()
                .find(|p| p.name == *name)
                .ok_or_else(|| fail(format!("unknown particle `{name}`")))
        };
        let parent = find(&decay.parent)?;
        let present = physics
            .description
            .finals()
            .filter(|leg| leg.pdg == parent.pdg)
            .count();
        let left = present.saturating_sub(
            decays[..at]
                .iter()
                .filter(|other| other.parent == decay.parent)
                .count(),
        );
        if left == 0 {
            return Err(fail(format!(
                "{} has no `{}` left to decay",
                physics.description.source.notation, parent.name
            )));
        }
        let partial = (physics.loaded.decay_width)(
            &physics.description,
            &physics.parameters,
            &decay.to_string(),
        )
        .map_err(|error| {
            invalid(
                format!("decay `{decay}`"),
                message!("this is no open two-body decay: ", error.to_message()),
            )
        })?;
        // Near its threshold, a computed width can be a percent or two below the on-shell one.
        let is_given = !physics.parameters.has_computed_width(parent);
        if is_given && physics.total_width(parent) < LEAST_TOTAL * partial {
            return Err(fail(format!(
                "its tree-level width, {partial:.3e} GeV, is more than width.{}",
                parent.species
            )));
        }
        let repeats = decays[..=at].iter().filter(|other| *other == decay).count();
        product *= partial / physics.total_width(parent) * left as f64 / repeats as f64;
    }
    Ok(product)
}
