//! The terms of an expansion as further weights, and the guide that makes the sampler serve them all.
//!
//! A term can be large where the nominal weight is small or zero. So the sampler learns the guide
//!
//! ```text
//! g = Σ a_m |w_m|
//! ```
//!
//! over all terms m. Half of its integral comes from the nominal weight, and the rest about evenly from the parameters.

use super::weight::Weight;
use crate::lanes::{Column, accumulate, lanewise};
use crate::physics::amplitude::Evaluator;
use crate::physics::amplitude::expansion::{Expander, Monomial, Terms, monomials};
use crate::sampling::phase_space::{Points, Row};
use std::sync::Arc;

/// The expansion of one integrand.
#[derive(Clone)]
pub struct Expanded {
    pub expander: Expander,
    /// With all parameters shifted a little. Terms are equal only if these are too.
    pub nearby: Evaluator,
    /// a_m, which are the same in all integrands.
    pub factors: Arc<[f64]>,
}

impl Expanded {
    /// The terms but the constant, and then the guide.
    pub fn weights(&self) -> usize {
        self.factors.len()
    }

    /// Leaves w_m for each monomial in `terms`, and the guide after them. `luminosity` is that of the partons, or one.
    pub fn evaluate(
        &mut self,
        nominal: &mut Weight,
        points: &mut Points,
        [luminosity, density]: [&Column; 2],
        terms: &mut Terms,
    ) {
        self.expander.evaluate(
            points.momenta(),
            &points[Row::Renormalisation],
            points.len,
            terms,
        );
        let (unit, mut guide) = (nominal.value(points, luminosity, density), Column::ZERO);
        for (own, factor) in terms.columns.iter_mut().zip(&*self.factors) {
            *own = lanewise!(|i| if unit[i] == 0.0 {
                0.0
            } else {
                unit[i] * own[i]
            });
            accumulate!(guide, |i| factor * own[i].abs());
        }
        terms.columns.push(guide);
    }
}

/// a_m, from rough values of S_m = ∫ |w_m|. The integral of the guide is then about S₀, unless that is zero.
///
/// An interference w_ij is at most 2 √(w_ii w_jj), so the squares cover it. It counts by its share of that bound, which
/// leaves out one that is zero but for rounding.
pub fn guide_factors(sizes: &[f64], parameters: usize) -> Vec<f64> {
    let square = |i: usize| sizes[Monomial::Product(i, i).position(parameters)];
    let factor = |(monomial, size): (Monomial, &f64)| {
        let (share, bound) = match monomial {
            Monomial::One => (0.0, 0.0),
            Monomial::Linear(i) => (1.0, 2.0 * (sizes[0] * square(i)).sqrt()),
            Monomial::Product(i, j) if i == j => (1.0, 0.0),
            Monomial::Product(i, j) => (
                1.0 / parameters as f64,
                2.0 * (square(i) * square(j)).sqrt(),
            ),
        };
        if *size > 0.0 {
            share / size.max(bound)
        } else {
            0.0
        }
    };
    let mut factors = Vec::from_iter(monomials(parameters).zip(sizes).map(factor));
    let sum: f64 = factors
        .iter()
        .zip(sizes)
        .map(|(factor, size)| factor * size)
        .sum();
    if sum > 0.0 && sizes[0] > 0.0 {
        factors
            .iter_mut()
            .for_each(|own| *own *= 0.5 * sizes[0] / sum);
    }
    factors[0] = if sum > 0.0 { 0.5 } else { 1.0 };
    factors
}
