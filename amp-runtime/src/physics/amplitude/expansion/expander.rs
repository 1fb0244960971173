//! The terms of the square, from those of the amplitudes.
//!
//! With A = Σ A_m δ^m over the monomials m, and the colour matrix C, the square is Σ Re(A_m† C A_n) δ^m δ^n.

use super::differences::{Difference, NotSmooth, Prober, Response, norm};
use super::polynomial::{Monomial, Sparse, product};
use super::shifted::{Place, Shifted, strain};
use super::variables::{Expansion, Shift};
use crate::error::{Result, invalid};
use crate::lanes::{Column, WIDTH, accumulate, lanewise, store, vectorised};
use crate::message::Setting;
use crate::physics::amplitude::evaluator::Evaluator;
use crate::physics::amplitude::ward::points_at;
use crate::physics::kinematics::Momenta;
use amp_process::FIRST_FINAL;
use std::sync::Arc;

/// So many points show how the amplitudes depend on the parameters.
const PROBES: usize = 16;
/// The columns of each A_m that are multiplied at a time, at least. All those should stay in the cache.
const TILE: usize = 16;

/// Re(A_m† C A_n)
struct Product {
    /// By their positions among the A_m, where A₀ is the first.
    factors: [usize; 2],
    /// The terms of the square that it goes into, by position, with a factor for each.
    targets: Vec<(usize, f64)>,
}

struct Recipe {
    /// Each A_m but A₀: the positions of some shifts, and the factor of each in Σ c (A(δ) - A(0)).
    differences: Vec<Vec<(usize, f64)>>,
    products: Vec<Product>,
    /// What each spin configuration counts.
    spin_weights: Vec<f64>,
    terms: usize,
    /// For each parameter, whether any term has it.
    is_used: Vec<bool>,
    moves_poles: bool,
}

/// For one process. Each thread has a copy.
#[derive(Clone)]
pub struct Expander {
    nominal: Shifted,
    shifted: Vec<Shifted>,
    recipe: Arc<Recipe>,
}

/// The terms at a column of points, with the memory that it takes to find them.
#[derive(Clone, Default)]
pub struct Terms {
    /// In the order of the monomials, and in the units of the nominal square.
    pub columns: Vec<Column>,
    /// Of the nominal parameters, and then of each shift.
    amplitudes: Vec<Column>,
    /// For one tile: each A_m, and one C A_n.
    coefficients: Vec<Column>,
    coloured: Vec<Column>,
    products: Vec<Column>,
}

/// The amplitudes at the first [`PROBES`] points, as one list.
fn probe(shifted: &mut Shifted, momenta: &[Momenta], energy: f64) -> Vec<f64> {
    let mut parts = vec![Column::ZERO; shifted.rows()];
    let scales = &Column::splat(energy);
    let factor = shifted.fill(
        Place {
            momenta,
            scales,
            count: PROBES,
        },
        &mut parts,
    );
    let numbers = parts
        .iter()
        .flat_map(|part| (0..PROBES).map(|i| factor[i] * part[i]));
    numbers.collect()
}

/// Those of the A_m that are not zero.
fn differences(
    expansion: &Expansion,
    nominal: &Evaluator,
    energy: f64,
) -> Result<Vec<(Monomial, Difference)>> {
    let (physics, masses) = (&nominal.physics, &nominal.masses);
    let energy = match masses[FIRST_FINAL..] {
        _ if physics.description.is_decay() => masses[0],
        [only] => only,
        _ => energy,
    };
    let momenta = points_at(masses, energy);
    let origin = probe(
        &mut Shifted::new(nominal, nominal.clone()),
        &momenta,
        energy,
    );
    let respond = |shift: &Shift| {
        let other = nominal
            .with(expansion.physics_at(physics, shift).ok()?)
            .ok()?;
        let strain = strain(physics, &other.physics);
        let amplitudes = probe(&mut Shifted::new(nominal, other), &momenta, energy);
        let change = amplitudes
            .iter()
            .zip(&origin)
            .map(|(own, origin)| own - origin);
        Some(Response {
            change: change.collect(),
            strain,
        })
    };
    let values = expansion.variables.iter().map(|own| own.value);
    let variables = Vec::from_iter(values.zip(expansion.scales()));
    let found = Prober::new(norm(&origin), respond).differences(&variables, expansion.order);
    found.map_err(|NotSmooth(at)| {
        let (name, value) = (expansion.name_of(at), expansion.variables[at].value);
        let objection = format!(
            "{} has no derivative in `{name}` at {value}: that is the edge of its range, or a \
             singular point, or it moves a resonance that is too narrow",
            physics.description.source.notation
        );
        invalid(Setting::Expand, objection)
    })
}

/// All that have a term in the expansion. `monomials` are those of the A_m, in the variables.
fn products(expansion: &Expansion, monomials: &[Monomial]) -> Vec<(Product, Sparse)> {
    let mut all = Vec::new();
    for (second, n) in monomials.iter().enumerate() {
        for (first, m) in monomials[..=second].iter().enumerate() {
            let Some(own) = m.times(*n) else { continue };
            let times = if first == second { 1.0 } else { 2.0 };
            let shifts = own
                .factors()
                .into_iter()
                .map(|at| &expansion.variables[at].shift);
            let mut terms = shifts.fold(vec![(Monomial::One, times)], |so_far, own| {
                product(&so_far, own)
            });
            let position = |monomial: &Monomial| monomial.position(expansion.names.len());
            terms.retain(|(monomial, _)| position(monomial) < expansion.terms());
            let targets =
                Vec::from_iter(terms.iter().map(|(own, factor)| (position(own), *factor)));
            if !targets.is_empty() {
                all.push((
                    Product {
                        factors: [first, second],
                        targets,
                    },
                    terms,
                ));
            }
        }
    }
    all
}

/// Adds Σ x y.
fn add_dot(sum: &mut Column, first: &[Column], second: &[Column]) {
    /// So many lanes of the sum stay in registers.
    const AT_ONCE: usize = 32;
    vectorised(
        #[inline(always)]
        || {
            for start in (0..WIDTH).step_by(AT_ONCE) {
                let mut own: [f64; AT_ONCE] = std::array::from_fn(|i| sum[start + i]);
                for (x, y) in first.iter().zip(second) {
                    (0..AT_ONCE).for_each(|i| own[i] += x[start + i] * y[start + i]);
                }
                sum[start..][..AT_ONCE].copy_from_slice(&own);
            }
        },
    );
}

impl Expander {
    /// For collisions at about this energy, which must be above their threshold. If a parameter changes the mass of a
    /// leg, the terms are those of the square times phase space, and only their integral over all of that has a meaning.
    pub fn new(expansion: &Expansion, nominal: &Evaluator, energy: f64) -> Result<Self> {
        let (mut shifts, mut monomials, mut by_position) =
            (Vec::new(), vec![Monomial::One], Vec::new());
        for (monomial, difference) in differences(expansion, nominal, energy)? {
            let mut place = |(shift, factor): (Shift, f64)| {
                let known = shifts.iter().position(|own| *own == shift);
                shifts.extend(known.is_none().then_some(shift));
                (known.unwrap_or(shifts.len() - 1), factor)
            };
            by_position.push(Vec::from_iter(difference.into_iter().map(&mut place)));
            monomials.push(monomial);
        }
        let at = |shift: &Shift| {
            let physics = expansion.physics_at(&nominal.physics, shift)?;
            Ok(Shifted::new(nominal, nominal.with(physics)?))
        };
        let shifted = shifts.iter().map(at).collect::<Result<Vec<_>>>()?;
        let (products, terms): (Vec<_>, Vec<_>) =
            products(expansion, &monomials).into_iter().unzip();
        let mut is_used = vec![false; expansion.names.len()];
        let used = terms.iter().flatten().flat_map(|(own, _)| own.factors());
        used.for_each(|at| is_used[at] = true);
        let moves_poles = |own: &Shifted| strain(&nominal.physics, &own.evaluator.physics) > 0.0;
        Ok(Self {
            recipe: Arc::new(Recipe {
                differences: by_position,
                products,
                spin_weights: nominal.spin_weights(),
                terms: expansion.terms(),
                is_used,
                moves_poles: shifted.iter().any(moves_poles),
            }),
            nominal: Shifted::new(nominal, nominal.clone()),
            shifted,
        })
    }

    /// Whether any term has the parameter at this position.
    pub fn depends_on(&self, parameter: usize) -> bool {
        self.recipe.is_used[parameter]
    }

    /// Whether the mass or the width of a resonance follows the parameters.
    pub fn moves_poles(&self) -> bool {
        self.recipe.moves_poles
    }

    /// At the first `count` points, each with its μ_R.
    pub fn evaluate(
        &mut self,
        momenta: &[Momenta],
        scales: &Column,
        count: usize,
        terms: &mut Terms,
    ) {
        let (rows, place) = (
            self.nominal.rows(),
            Place {
                momenta,
                scales,
                count,
            },
        );
        terms.columns.clear();
        terms.columns.resize(self.recipe.terms, Column::ZERO);
        if rows == 0 {
            return;
        }
        terms
            .amplitudes
            .resize(rows * (1 + self.shifted.len()), Column::ZERO);
        let all = [&mut self.nominal].into_iter().chain(&mut self.shifted);
        let filled = all.zip(terms.amplitudes.chunks_mut(rows));
        let factors = Vec::from_iter(filled.map(|(own, parts)| own.fill(place, parts)));

        let of_spins = rows / self.recipe.spin_weights.len();
        let tile = of_spins * TILE.div_ceil(of_spins);
        terms.products.clear();
        terms
            .products
            .resize(self.recipe.products.len(), Column::ZERO);
        for first in (0..rows).step_by(tile) {
            self.differentiate(first..rows.min(first + tile), &factors, terms);
            self.multiply(&self.recipe.spin_weights[first / of_spins..], terms);
        }

        let sharpening = self.nominal.evaluator.sharpening(momenta);
        for (Product { targets, .. }, own) in self.recipe.products.iter().zip(&mut terms.products) {
            if let Some(nominal) = &sharpening {
                *own = lanewise!(|i| own[i] / nominal[i]);
            }
            for (at, factor) in targets {
                accumulate!(terms.columns[*at], |i| factor * own[i]);
            }
        }
    }

    /// Finds these rows of each A_m.
    fn differentiate(&self, tile: std::ops::Range<usize>, factors: &[Column], terms: &mut Terms) {
        let (rows, differences) = (self.nominal.rows(), &self.recipe.differences);
        terms
            .coefficients
            .resize(tile.len() * (1 + differences.len()), Column::ZERO);
        let of = |at: usize| (&terms.amplitudes[at * rows..][tile.clone()], &factors[at]);
        let (origin, others) = terms.coefficients.split_at_mut(tile.len());
        let (parts, factor) = of(0);
        for (own, part) in origin.iter_mut().zip(parts) {
            store!(*own, |i| factor[i] * part[i]);
        }
        for (difference, coefficient) in differences.iter().zip(others.chunks_mut(tile.len())) {
            for (number, (shift, c)) in difference.iter().enumerate() {
                let (parts, factor) = of(1 + shift);
                for ((own, part), origin) in coefficient.iter_mut().zip(parts).zip(&*origin) {
                    match number {
                        0 => store!(*own, |i| c * (factor[i] * part[i] - origin[i])),
                        _ => accumulate!(*own, |i| c * (factor[i] * part[i] - origin[i])),
                    }
                }
            }
        }
    }

    /// Adds the tile to each product. `spin_weights` start with its first configuration.
    fn multiply(&self, spin_weights: &[f64], terms: &mut Terms) {
        let amplitudes = &self.nominal.evaluator.physics.description.amplitudes;
        let flows = amplitudes.flows.len();
        let length = terms.coefficients.len() / (1 + self.recipe.differences.len());
        let coefficient = |at: usize| &terms.coefficients[at * length..][..length];
        terms.coloured.resize(length, Column::ZERO);
        // The products with one A_n are in a row, and many an A_n vanishes in a whole tile.
        let (mut last, mut is_zero) = (None, false);
        for (
            Product {
                factors: [m, n], ..
            },
            sum,
        ) in self.recipe.products.iter().zip(&mut terms.products)
        {
            if last.replace(*n) != Some(*n) {
                is_zero = coefficient(*n).iter().all(|own| own.0 == Column::ZERO.0);
                let configurations = coefficient(*n)
                    .chunks(2 * flows)
                    .zip(terms.coloured.chunks_mut(2 * flows));
                for ((plain, coloured), weight) in
                    configurations.zip(spin_weights).filter(|_| !is_zero)
                {
                    apply_colour(&amplitudes.colour_matrix, *weight, plain, coloured);
                }
            }
            if !is_zero {
                add_dot(sum, coefficient(*m), &terms.coloured);
            }
        }
    }
}

/// weight · C A, for the real and the imaginary part of each flow.
fn apply_colour(matrix: &[f64], weight: f64, plain: &[Column], coloured: &mut [Column]) {
    let flows = plain.len() / 2;
    for (at, own) in coloured.iter_mut().enumerate() {
        let (row, parts) = (&matrix[at / 2 * flows..][..flows], &plain[at % 2..]);
        let (factor, first) = (weight * row[0], &parts[0]);
        store!(*own, |i| factor * first[i]);
        for (entry, part) in row.iter().zip(parts.iter().step_by(2)).skip(1) {
            if *entry != 0.0 {
                accumulate!(*own, |i| weight * entry * part[i]);
            }
        }
    }
}
