//! A Lorentz structure of `lorentz.py`, in the normal form of the model.
//!
//! `P(μ, k)` is the outgoing momentum of particle k, the metric is (+, -, -, -), and ε⁰¹²³ = -1. Particle k of spin 2
//! has the two Lorentz indices 1000 + k and 2000 + k.

use super::dirac::{self, Kind, Matrix, Slashes};
use super::objects::Class;
use super::python::Expression;
use super::tensor::{self, Index, Problem, Scalars, Tensor, Tensors};
use crate::model::{Atom, Chain, Chirality, Coupling, Lorentz, Monomial, Spin, Vector};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub const LORENTZ: Class = Class {
    name: "Lorentz",
    fields: &["name", "spins", "structure"],
};

/// Each with the positions of its spinor indices.
#[rustfmt::skip]
const TENSORS: [(&str, Range<usize>); 11] = [
    ("P", 0..0), ("Metric", 0..0), ("Epsilon", 0..0),
    ("Identity", 0..2), ("Gamma5", 0..2), ("ProjM", 0..2), ("ProjP", 0..2), ("C", 0..2), ("PSlash", 0..2),
    ("Gamma", 1..3), ("Sigma", 2..4),
];
/// Of the indices that join Dirac matrices and ε tensors in one term. Each makes four times the work.
const MAX_SUMMED: usize = 4;
/// Of one term. Each doubles its parts.
const MAX_SIGMAS: usize = 4;

/// What the first and the second index of a tensor add to the number of its particle.
const TENSOR_INDICES: [Index; 2] = [1000, 2000];

pub type Sum = Vec<(Coupling, Monomial)>;

/// The terms of a structure that have the same fermion lines, and factors in a real ratio.
pub struct Piece {
    pub factor: Coupling,
    pub lorentz: Arc<Lorentz>,
    /// The particles of the vertex, in the order in which `lorentz` numbers them.
    pub order: Vec<usize>,
}

/// The factors of one term, by kind.
#[derive(Default)]
struct Sorted {
    metrics: Vec<[Vector; 2]>,
    epsilons: Vec<[Vector; 4]>,
    matrices: Vec<Matrix>,
    /// The summed Lorentz indices, as often as each has occurred.
    summed: Vec<Index>,
    /// The Lorentz indices of particles that have occurred.
    open: Vec<Index>,
}

/// The Lorentz indices of the particles, each with what it stands for.
fn open_indices(spins: &[Spin]) -> Vec<(Index, Atom)> {
    let [first, second] = TENSOR_INDICES;
    let of_particle = |(slot, number): (usize, Index)| match spins[slot] {
        Spin::Vector => vec![(number, Atom::Polarisation(slot))],
        Spin::Tensor => vec![
            (first + number, Atom::Row(slot)),
            (second + number, Atom::Polarisation(slot)),
        ],
        Spin::Scalar | Spin::Fermion => Vec::new(),
    };
    (0..spins.len()).zip(1..).flat_map(of_particle).collect()
}

impl Sorted {
    fn vector(&mut self, index: Index, spins: &[Spin]) -> Result<Vector, Problem> {
        if index < 0 {
            self.summed.push(index);
            return Ok(Vector::Summed(index.unsigned_abs() as usize));
        }
        let found = open_indices(spins)
            .into_iter()
            .find(|(own, _)| *own == index);
        let (_, atom) = found
            .ok_or_else(|| format!("the Lorentz index {index} is no particle of spin 1 or 2"))?;
        self.open.push(index);
        Ok(Vector::Atom(atom))
    }

    fn add(&mut self, Tensor { name, indices }: &Tensor, spins: &[Spin]) -> Result<(), Problem> {
        let momentum = |index: Index| {
            let slot = tensor::slot(index, spins.len());
            slot.map(|slot| Vector::Atom(Atom::Momentum(slot)))
                .ok_or_else(|| format!("there is no particle {index} to have a momentum"))
        };
        let mut vector = |index: Index| self.vector(index, spins);
        let (kind, row, column) = match (name.as_str(), &indices[..]) {
            ("P", &[mu, k]) => {
                let metric = [vector(mu)?, momentum(k)?];
                self.metrics.push(metric);
                return Ok(());
            }
            ("Metric", &[mu, nu]) => {
                let metric = [vector(mu)?, vector(nu)?];
                self.metrics.push(metric);
                return Ok(());
            }
            ("Epsilon", &[a, b, c, d]) => {
                let epsilon = [vector(a)?, vector(b)?, vector(c)?, vector(d)?];
                self.epsilons.push(epsilon);
                return Ok(());
            }
            ("Identity", &[i, j]) => (Kind::Identity, i, j),
            ("Gamma5", &[i, j]) => (Kind::Gamma5, i, j),
            ("ProjM", &[i, j]) => (Kind::Projector(Chirality::Left), i, j),
            ("ProjP", &[i, j]) => (Kind::Projector(Chirality::Right), i, j),
            ("C", &[i, j]) => (Kind::Conjugation, i, j),
            ("Gamma", &[mu, i, j]) => (Kind::Gamma(vector(mu)?), i, j),
            ("PSlash", &[i, j, k]) => (Kind::Gamma(momentum(k)?), i, j),
            ("Sigma", &[mu, nu, i, j]) => (Kind::Sigma(vector(mu)?, vector(nu)?), i, j),
            _ => return Err(format!("`{name}` does not take {} indices", indices.len()).into()),
        };
        self.matrices.push(Matrix { kind, row, column });
        Ok(())
    }

    fn check(&self, spins: &[Spin]) -> Result<(), Problem> {
        tensor::summed(self.summed.clone())?;
        for (index, _) in open_indices(spins) {
            if self.open.iter().filter(|own| **own == index).count() != 1 {
                return Err(format!("each term must have the Lorentz index {index} once").into());
            }
        }
        if self
            .matrices
            .iter()
            .filter(|own| matches!(own.kind, Kind::Sigma(..)))
            .count()
            > MAX_SIGMAS
        {
            return Err(Problem::Unsupported(format!(
                "more than {MAX_SIGMAS} Sigma matrices in a term"
            )));
        }
        Ok(())
    }

    /// Takes out each metric with a summed index, and gives the factor that their traces leave.
    fn contract(&mut self) -> f64 {
        let is_summed = |vector: &Vector| matches!(vector, Vector::Summed(_));
        let mut factor = 1.0;
        while let Some(at) = self
            .metrics
            .iter()
            .position(|metric| metric.iter().any(is_summed))
        {
            let [a, b] = self.metrics.swap_remove(at);
            let (summed, other) = if is_summed(&a) { (a, b) } else { (b, a) };
            if summed == other {
                factor *= 4.0;
            }
            let of_matrices = self
                .matrices
                .iter_mut()
                .flat_map(|matrix| match &mut matrix.kind {
                    Kind::Gamma(a) => vec![a],
                    Kind::Sigma(a, b) => vec![a, b],
                    _ => Vec::new(),
                });
            let all = self.metrics.as_flattened_mut().iter_mut();
            let all = all
                .chain(self.epsilons.as_flattened_mut())
                .chain(of_matrices);
            all.filter(|own| **own == summed)
                .for_each(|own| *own = other);
        }
        factor
    }
}

/// The order of the particles in which one term has its fermion lines first, and its monomials.
fn monomials(term: Tensors, spins: &[Spin]) -> Result<(Vec<usize>, Sum), Problem> {
    let mut sorted = Sorted::default();
    term.tensors
        .iter()
        .try_for_each(|tensor| sorted.add(tensor, spins))?;
    sorted.check(spins)?;
    let factor = term.factor * sorted.contract();

    let fermions = (1..).zip(spins).filter(|(_, spin)| **spin == Spin::Fermion);
    let lines = dirac::lines(sorted.matrices, fermions.map(|(index, _)| index).collect())?;
    let ends = lines.iter().flat_map(|line| [line.row, line.column]);
    let bosons = (0..spins.len()).filter(|slot| spins[*slot] != Spin::Fermion);
    let order: Vec<usize> = ends.map(|index| index as usize - 1).chain(bosons).collect();

    let atoms = |[a, b]: &[Vector; 2]| Some([a.atom()?, b.atom()?]);
    let start = Monomial {
        dots: sorted.metrics.iter().filter_map(atoms).collect(),
        epsilons: sorted.epsilons,
        chains: Vec::new(),
    };
    let mut products = vec![(factor, start)];
    for line in &lines {
        let terms = line.terms();
        let pairs = products
            .iter()
            .flat_map(|product| terms.iter().map(move |term| (product, term)));
        let times = |((factor, monomial), term): (&(Coupling, Monomial), &Slashes)| {
            let mut longer = monomial.clone();
            longer.chains.push(Chain {
                vectors: term.vectors.clone(),
                chirality: term.chirality,
            });
            (factor.clone() * term.factor.clone(), longer)
        };
        products = pairs.map(times).collect();
    }

    let place = |slot: usize| {
        order
            .iter()
            .position(|own| *own == slot)
            .unwrap_or_default()
    };
    let normal = |(factor, monomial): (Coupling, Monomial)| {
        let (sign, monomial) = monomial.normal_form(place);
        (factor * sign, monomial)
    };
    let products: Sum = products.into_iter().map(normal).collect();
    if products
        .iter()
        .any(|(_, monomial)| monomial.summed_indices() > MAX_SUMMED)
    {
        let what = format!(
            "more than {MAX_SUMMED} sums between Dirac matrices or Epsilon tensors in a term"
        );
        return Err(Problem::Unsupported(what));
    }
    Ok((order, products))
}

/// The positions of a tensor's spinor indices. Nothing if the name is no tensor.
pub fn spinors(name: &str) -> Result<Option<Range<usize>>, Problem> {
    let found = TENSORS.into_iter().find(|(known, _)| *known == name);
    Ok(found.map(|(_, own)| own))
}

/// The monomials of a structure, by the order in which they number the particles.
pub fn sums(
    formula: &Expression,
    spins: &[Spin],
    scalars: Scalars,
) -> Result<BTreeMap<Vec<usize>, Sum>, Problem> {
    let mut by_order: BTreeMap<Vec<usize>, Sum> = BTreeMap::new();
    for term in tensor::expand(formula, &spinors, Some(scalars))? {
        let (order, products) = monomials(term, spins)?;
        by_order.entry(order).or_default().extend(products);
    }
    Ok(by_order)
}

pub fn pieces(
    formula: &Expression,
    spins: &[Spin],
    scalars: Scalars,
) -> Result<Vec<Piece>, Problem> {
    let mut pieces = Vec::new();
    for (order, products) in sums(formula, spins, scalars)? {
        let spins: Vec<Spin> = order.iter().map(|slot| spins[*slot]).collect();
        for (factor, lorentz) in Lorentz::structures(products, &spins) {
            pieces.push(Piece {
                factor,
                lorentz: lorentz.into(),
                order: order.clone(),
            });
        }
    }
    Ok(pieces)
}
