//! Any vertex, by index algebra: a sum of products of Minkowski products, ε tensors and fermion lines.
//!
//! A summed index runs over the four matrices E_k that have a single 1, so that most products vanish by
//! themselves: X_μ Y^μ = 2 [X(E₀) Y(E₃) + X(E₃) Y(E₀) - X(E₁) Y(E₂) - X(E₂) Y(E₁)].
//! The open slot runs over the same four, which gives the components of the current. So does the first index of a tensor.

use super::kinematics::Kinematics;
use super::weyl::{self, Side, Wave, dual, unit};
use crate::diagrams::Legs;
use crate::model::{Atom, Chain, Chirality, Coupling, Monomial, Spin, Vector, sorting_sign};
use crate::scalar::{Complex, Graph};

/// The terms of a determinant's expansion in the minors of its first two rows: the columns of those,
/// and of the other two in the order that gives a plus sign.
const LAPLACE: [[usize; 4]; 6] = [
    [0, 1, 2, 3],
    [0, 2, 3, 1],
    [0, 3, 1, 2],
    [1, 2, 0, 3],
    [1, 3, 2, 0],
    [2, 3, 0, 1],
];

/// What a factor of a product reads: a slot's wave, a slot's momentum, or one end of a summed index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Momentum(usize),
    Summed {
        index: usize,
        is_second: bool,
    },
    /// The first index of a tensor.
    Row(usize),
    Slot(usize),
}

enum Factor {
    Scalar(Source),
    /// 2 a·b
    Dot([Source; 2]),
    /// The determinant of the components, which is -4i ε(a, b, c, d).
    Determinant([Source; 4]),
    Line {
        row: Source,
        vectors: Vec<Source>,
        chirality: Chirality,
        column: Source,
    },
}

struct Product {
    number: Complex,
    summed_indices: usize,
    closed: Vec<Factor>,
    /// The one with the open slot in it.
    open: Factor,
}

/// A vertex with one open slot.
pub struct GeneralVertex {
    products: Vec<Product>,
    momenta: Vec<Wave>,
    open_slot: usize,
    /// The other slots that have a tensor.
    tensors: Vec<usize>,
    /// What stands in the open slot, for each component of the current.
    basis: Vec<Wave>,
}

/// The factors of a monomial, and the number by which their product must be multiplied.
fn factors(monomial: &Monomial, spins: &[Spin]) -> (Vec<Factor>, Coupling) {
    let mut seen = Vec::new();
    let mut source = |vector: Vector| match vector {
        Vector::Atom(Atom::Polarisation(slot)) => Source::Slot(slot),
        Vector::Atom(Atom::Momentum(slot)) => Source::Momentum(slot),
        Vector::Atom(Atom::Row(slot)) => Source::Row(slot),
        Vector::Summed(index) => {
            let is_second = seen.contains(&index);
            seen.push(index);
            Source::Summed { index, is_second }
        }
    };
    let mut all = Vec::new();
    for (line, Chain { vectors, chirality }) in monomial.chains.iter().enumerate() {
        all.push(Factor::Line {
            row: Source::Slot(2 * line),
            vectors: vectors.iter().copied().map(&mut source).collect(),
            chirality: *chirality,
            column: Source::Slot(2 * line + 1),
        });
    }
    for dot in &monomial.dots {
        all.push(Factor::Dot(dot.map(|atom| source(Vector::Atom(atom)))));
    }
    let mut sign = 1.0;
    for epsilon in &monomial.epsilons {
        // With the momenta first, all spin states share their minors.
        let mut rows = epsilon.map(&mut source);
        sign *= sorting_sign(&rows);
        rows.sort();
        all.push(Factor::Determinant(rows));
    }
    let scalars = (0..spins.len()).filter(|slot| spins[*slot] == Spin::Scalar);
    all.extend(scalars.map(|slot| Factor::Scalar(Source::Slot(slot))));

    let twos = monomial.summed_indices() as i32 - monomial.dots.len() as i32;
    let of_epsilons = (Coupling::I * 0.25).pow(monomial.epsilons.len() as i32);
    (all, of_epsilons * (sign * 2.0_f64.powi(twos)))
}

impl Factor {
    fn reads(&self, source: Source) -> bool {
        match self {
            Self::Scalar(own) => *own == source,
            Self::Dot(own) => own.contains(&source),
            Self::Determinant(own) => own.contains(&source),
            Self::Line {
                row,
                vectors,
                column,
                ..
            } => [*row, *column].contains(&source) || vectors.contains(&source),
        }
    }

    /// A line is multiplied out from the end that is not `open`.
    fn value(&self, graph: &mut Graph, wave: impl Fn(Source) -> Wave, open: Source) -> Complex {
        match self {
            Self::Scalar(scalar) => wave(*scalar)[weyl::SCALAR],
            Self::Dot([a, b]) => {
                graph.complex_dot(Complex::ZERO, weyl::minkowski(wave(*a), wave(*b)))
            }
            Self::Determinant(rows) => determinant(graph, rows.map(wave)),
            Self::Line {
                row,
                vectors,
                chirality,
                column,
            } => {
                let side = if *column == open {
                    Side::Row
                } else {
                    Side::Column
                };
                let vectors: Vec<Wave> = vectors.iter().copied().map(&wave).collect();
                line(
                    graph,
                    side,
                    [wave(*row), wave(*column)],
                    &vectors,
                    *chirality,
                )
            }
        }
    }
}

fn determinant(graph: &mut Graph, [a, b, c, d]: [Wave; 4]) -> Complex {
    let mut minor = |x: Wave, y: Wave, i: usize, j: usize| {
        graph.complex_dot(Complex::ZERO, [(x[i], y[j]), (-x[j], y[i])])
    };
    let pairs = LAPLACE.map(|[i, j, k, l]| (minor(a, b, i, j), minor(c, d, k, l)));
    graph.complex_dot(Complex::ZERO, pairs)
}

/// ψ̄ a̸ b̸ … P ψ, with the matrices applied to the spinor on this side.
fn line(
    graph: &mut Graph,
    side: Side,
    [mut row, mut column]: [Wave; 2],
    vectors: &[Wave],
    chirality: Chirality,
) -> Complex {
    // The chirality to the right of each matrix, with this many after it.
    let after = |count: usize| {
        if count.is_multiple_of(2) {
            chirality
        } else {
            chirality.opposite()
        }
    };
    let mut slashed = |spinor: Wave, (count, vector): (usize, &Wave)| {
        let mut product = weyl::ZERO;
        weyl::add_slashed(graph, &mut product, side, after(count), *vector, spinor);
        product
    };
    let from_right = vectors.iter().rev().enumerate();
    let meeting = match side {
        Side::Column => {
            column = from_right.fold(column, &mut slashed);
            after(vectors.len())
        }
        Side::Row => {
            row = from_right.rev().fold(row, &mut slashed);
            chirality
        }
    };
    weyl::scalar_current(graph, Complex::ZERO, meeting, row, column)
}

impl GeneralVertex {
    /// `legs` are those at each slot, with none at the open one.
    pub fn new(
        kinematics: &mut Kinematics,
        structure: &[(f64, Monomial)],
        legs: &[Legs],
        spins: &[Spin],
    ) -> Self {
        let open_slot = legs
            .iter()
            .position(|own| *own == 0)
            .expect("one slot is open");
        let is_used = |slot: usize| {
            structure
                .iter()
                .any(|(_, own)| own.atoms().any(|atom| atom == Atom::Momentum(slot)))
        };
        let momentum = |slot: usize| match legs[slot] {
            _ if !is_used(slot) => weyl::ZERO,
            0 => kinematics
                .line_momentum(legs.iter().sum())
                .map(|entry| -entry),
            own => kinematics.line_momentum(own),
        };
        let momenta = (0..legs.len()).map(momentum).collect();
        let product = |(number, monomial): &(f64, Monomial)| {
            let (mut closed, scale) = factors(monomial, spins);
            let at = closed
                .iter()
                .position(|factor| factor.reads(Source::Slot(open_slot)));
            Product {
                number: kinematics.coupling(&(scale * *number)),
                summed_indices: monomial.summed_indices(),
                open: closed.remove(at.expect("each slot is in one factor")),
                closed,
            }
        };
        Self {
            products: structure.iter().map(product).collect(),
            momenta,
            open_slot,
            tensors: Vec::from_iter(
                (0..spins.len()).filter(|slot| *slot != open_slot && spins[*slot] == Spin::Tensor),
            ),
            basis: match spins[open_slot] {
                Spin::Scalar => vec![unit(weyl::SCALAR)],
                Spin::Fermion => (0..4).map(unit).collect(),
                // The trace of the current with a vector is then the vertex with that vector.
                Spin::Vector | Spin::Tensor => (0..4).map(dual).collect(),
            },
        }
    }

    /// `sum` and each of the `operands` are the rows of one state.
    pub fn add(&self, graph: &mut Graph, sum: &mut [Wave], operands: &[&[Wave]]) {
        for (row, sum) in sum.iter_mut().enumerate() {
            self.add_to_row(graph, row, sum, operands);
        }
    }

    fn add_to_row(&self, graph: &mut Graph, open_row: usize, sum: &mut Wave, operands: &[&[Wave]]) {
        let open = Source::Slot(self.open_slot);
        let mut directions = weyl::Combination::default();
        for product in &self.products {
            // Two bits give the value of each summed index, and then the row of each tensor.
            for indices in 0..1_usize << (2 * (product.summed_indices + self.tensors.len())) {
                let row = |slot: usize| {
                    let at = self.tensors.iter().position(|own| *own == slot);
                    at.map_or(0, |at| indices >> (2 * (product.summed_indices + at)) & 3)
                };
                let wave = |source: Source| match source {
                    Source::Momentum(slot) => self.momenta[slot],
                    Source::Slot(slot) => operands[slot][row(slot)],
                    Source::Row(slot) if slot == self.open_slot => dual(open_row),
                    Source::Row(slot) => unit(row(slot)),
                    Source::Summed {
                        index,
                        is_second: false,
                    } => unit(indices >> (2 * index) & 3),
                    Source::Summed {
                        index,
                        is_second: true,
                    } => dual(indices >> (2 * index) & 3),
                };
                let nonzero = |factor: &Factor| {
                    Some(factor.value(graph, wave, open)).filter(|value| *value != Complex::ZERO)
                };
                let Some(values) = product
                    .closed
                    .iter()
                    .map(nonzero)
                    .collect::<Option<Vec<Complex>>>()
                else {
                    continue;
                };
                let mut direction = weyl::ZERO;
                for (component, basis) in direction.iter_mut().zip(&self.basis) {
                    let with_basis =
                        |source: Source| if source == open { *basis } else { wave(source) };
                    *component = product.open.value(graph, with_basis, open);
                }
                if direction != weyl::ZERO {
                    directions.add(graph, [vec![product.number], values].concat(), direction);
                }
            }
        }
        directions.add_to(graph, sum);
    }
}
