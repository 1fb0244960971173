//! What a restriction card does to a model, by MadGraph's rules.
//!
//! - A parameter at 0 or 1 is fixed there. A mass or a width at 1 is not.
//! - Parameters of one block with equal or opposite values are tied to the first. Widths are not.
//! - Couplings that vanish at these values are removed.
//! - Couplings of the same orders with equal or opposite values are merged.

use super::folder::File;
use super::objects::Result;
use crate::model::Orders;
use amp_process::Coupling;
use amp_process::formula::{External, Freedom};
use amp_process::slha::{Entry, Value};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

/// These give a default of 0 and of 1 to a parameter that stays free.
const NEARLY_ZERO: f64 = 0.000_001e-99;
const NEARLY_ONE: f64 = 9.999_999e-1;
/// A smaller coupling is a rounding error, unless the model has one between this and `DOUBTFUL`.
const NEGLIGIBLE: f64 = 1e-13;
const DOUBTFUL: f64 = 1e-10;

/// Sets the default and the freedom of each external parameter, and gives the values at which the
/// restriction is judged. `is_pole` says whether a parameter is a mass or a width.
pub fn restrict(
    externals: &mut [External],
    card: &File,
    is_pole: impl Fn(&str) -> bool,
) -> Result<Vec<f64>> {
    let reading = card.card()?.read_for(externals);
    let entries = reading
        .map_err(|flaw| card.at(flaw.line, flaw.message))?
        .entries;
    let given: FxHashMap<(&str, &[i64]), &Entry> = entries
        .iter()
        .map(|entry| ((entry.block.as_str(), &entry.codes[..]), entry))
        .collect();
    // The first parameter of each block and size, with its value.
    let mut leaders: FxHashMap<(String, u64), (usize, f64)> = FxHashMap::default();
    let mut values = Vec::new();
    for (at, external) in externals.iter_mut().enumerate() {
        let Some(entry) = given.get(&(external.block.as_str(), &external.codes[..])) else {
            return Err(format!(
                "{} has no value for `{}`, which is {} {:?}",
                card.path.display(),
                external.name,
                external.block.to_uppercase(),
                external.codes
            ));
        };
        let Value::Number(value) = entry.value else {
            external.default = None;
            values.push(NEARLY_ONE);
            continue;
        };
        values.push(value);
        external.default = Some(value);
        if value == NEARLY_ZERO || value == NEARLY_ONE {
            external.default = Some(value.round());
        } else if value == 0.0 || (value == 1.0 && !is_pole(&external.name)) {
            external.freedom = Freedom::Fixed;
        } else if external.block != "decay" && value != 1.0 {
            let key = (external.block.clone(), value.abs().to_bits());
            let (leader, own) = *leaders.entry(key).or_insert((at, value));
            if leader != at {
                external.freedom = Freedom::Tied {
                    leader,
                    sign: value / own,
                };
            }
        }
    }
    Ok(values)
}

/// A coupling of the model.
#[derive(Clone)]
pub struct Strength {
    pub name: String,
    pub coupling: Coupling,
    pub orders: Orders,
    /// At the values of the restriction.
    pub value: Complex64,
}

/// Sets those to zero that vanish, and equal ones to the first by name.
pub fn simplify(mut couplings: Vec<&mut Strength>) {
    let is_doubtful = |own: &&mut Strength| (NEGLIGIBLE..DOUBTFUL).contains(&own.value.norm());
    let least = if couplings.iter().any(is_doubtful) {
        f64::MIN_POSITIVE
    } else {
        NEGLIGIBLE
    };
    couplings.sort_by(|a, b| a.name.cmp(&b.name));
    let mut firsts: FxHashMap<(Orders, [u64; 2]), Coupling> = FxHashMap::default();
    for own in couplings.into_iter().filter(|own| own.value.is_finite()) {
        if own.value.norm() < least {
            own.coupling = 0.0.into();
            continue;
        }
        let Complex64 { re, im } = own.value;
        let sign = if re == 0.0 { im.signum() } else { re.signum() };
        let bits = [re, im].map(|part| (sign * part + 0.0).to_bits());
        let first = firsts.entry((own.orders.clone(), bits));
        own.coupling = first.or_insert_with(|| own.coupling.clone() * sign).clone() * sign;
    }
}
