//! Follows the spinor indices of a term from particle to particle, and writes each fermion line as
//! ψ̄ γ … γ P ψ, with the projector P on the right.
//!
//! Of the indices of a matrix the first is its row. A matrix that is met transposed needs a C before
//! it, and C Γᵀ C⁻¹ is -Γ for γ^μ and σ^μν, and Γ for 1 and γ₅. As in MadGraph, σ^μν = (i/4)[γ^μ, γ^ν].

use super::tensor::{Index, Problem};
use crate::model::{Chirality, Coupling, Vector};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Identity,
    Gamma5,
    Projector(Chirality),
    Gamma(Vector),
    Sigma(Vector, Vector),
    Conjugation,
}

#[derive(Clone, Copy)]
pub struct Matrix {
    pub kind: Kind,
    pub row: Index,
    pub column: Index,
}

/// A product of matrices between two particles.
pub struct FermionLine {
    pub row: Index,
    pub column: Index,
    sign: f64,
    /// With no C among them.
    kinds: Vec<Kind>,
}

/// One term of a line.
#[derive(Clone)]
pub struct Slashes {
    pub factor: Coupling,
    pub vectors: Vec<Vector>,
    pub chirality: Chirality,
}

/// Takes the matrices from the particle `start` on to the next, each with whether it is transposed.
fn follow(matrices: &mut Vec<Matrix>, start: Index) -> Result<(Vec<(Kind, bool)>, Index), Problem> {
    let (mut met, mut at) = (Vec::new(), start);
    while met.is_empty() || at < 0 {
        let next = matrices
            .iter()
            .position(|own| own.row == at || own.column == at);
        let matrix = matrices.swap_remove(next.ok_or("a spinor index is left open")?);
        let is_transposed = matrix.row != at;
        at = if is_transposed {
            matrix.row
        } else {
            matrix.column
        };
        met.push((matrix.kind, is_transposed));
    }
    Ok((met, at))
}

/// The line from a particle to the next, with the former as its row.
fn line(matrices: &mut Vec<Matrix>, row: Index) -> Result<FermionLine, Problem> {
    let (met, column) = follow(matrices, row)?;
    // The product so far is a row spinor r, or else, with a C too many, -r C. C² = -1 and Cᵀ = -C.
    let (mut sign, mut has_c) = (1.0, false);
    let mut kinds = Vec::new();
    let mut has_started = false;
    for (kind, is_transposed) in met {
        match kind {
            Kind::Conjugation => {
                sign *= if is_transposed == has_c { -1.0 } else { 1.0 };
                has_c = !has_c;
                continue;
            }
            // The others are symmetric, and commute with C.
            Kind::Gamma(_) | Kind::Sigma(..) => {
                if has_started && is_transposed != has_c {
                    return Err(
                        "a row index is summed with a row index, and no C joins them".into(),
                    );
                }
                // The first such matrix decides the form in which the particle enters.
                sign *= if is_transposed != has_c && has_c {
                    -1.0
                } else {
                    1.0
                };
                (has_c, has_started) = (is_transposed, true);
                sign *= if is_transposed { -1.0 } else { 1.0 };
            }
            _ => {}
        }
        kinds.push(kind);
    }
    sign *= if has_c { -1.0 } else { 1.0 };
    Ok(FermionLine {
        row,
        column,
        sign,
        kinds,
    })
}

/// All lines of a term, given the indices of its fermions. A line starts at the row of a matrix
/// where it can.
pub fn lines(
    mut matrices: Vec<Matrix>,
    mut fermions: Vec<Index>,
) -> Result<Vec<FermionLine>, Problem> {
    let mut lines = Vec::new();
    while !fermions.is_empty() {
        let is_row = |index: &Index| matrices.iter().any(|own| own.row == *index);
        let at = fermions
            .iter()
            .rposition(is_row)
            .unwrap_or(fermions.len() - 1);
        let line = line(&mut matrices, fermions.remove(at))?;
        let end = fermions.iter().position(|index| *index == line.column);
        fermions.remove(end.ok_or("a line of Dirac matrices must join two fermions")?);
        lines.push(line);
    }
    if !matrices.is_empty() {
        return Err("some Dirac matrices are on no fermion line".into());
    }
    lines.sort_by_key(|line| line.row);
    Ok(lines)
}

impl FermionLine {
    pub fn terms(&self) -> Vec<Slashes> {
        let start = |chirality| Slashes {
            factor: self.sign.into(),
            vectors: Vec::new(),
            chirality,
        };
        let mut terms = [Chirality::Left, Chirality::Right].map(start).to_vec();
        for kind in self.kinds.iter().rev() {
            terms = terms.iter().flat_map(|term| term.after(*kind)).collect();
        }
        terms
    }
}

impl Slashes {
    /// With one more matrix on the left.
    fn after(&self, kind: Kind) -> Vec<Self> {
        let with = |factor: Coupling, vectors: &[Vector]| Self {
            factor: self.factor.clone() * factor,
            vectors: [vectors, &self.vectors].concat(),
            chirality: self.chirality,
        };
        // Each γ has turned the chirality over.
        let is_left = (self.chirality == Chirality::Left) == self.vectors.len().is_multiple_of(2);
        match kind {
            Kind::Identity | Kind::Conjugation => vec![self.clone()],
            Kind::Gamma5 => vec![with(if is_left { -1.0 } else { 1.0 }.into(), &[])],
            Kind::Projector(kept) if (kept == Chirality::Left) == is_left => vec![self.clone()],
            Kind::Projector(_) => Vec::new(),
            Kind::Gamma(vector) => vec![with(1.0.into(), &[vector])],
            Kind::Sigma(a, b) => vec![
                with(Coupling::I * 0.25, &[a, b]),
                with(Coupling::I * -0.25, &[b, a]),
            ],
        }
    }
}
