//! The Lorentz structures of vertices.
//!
//! All momenta are outgoing, the metric is (+, -, -, -), and P_L = (1 - γ₅)/2. A vertex is i times its coupling and its structure.

use super::{Coupling, Monomial};
use std::collections::BTreeMap;

/// The polarisation vector or the outgoing momentum at one slot of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Polarisation(usize),
    Momentum(usize),
}

/// A product of Minkowski products.
pub type Dots = Vec<[Atom; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Chirality {
    Left,
    Right,
}

impl Chirality {
    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Lorentz {
    /// ψ̄ B P ψ, where B is the slashed vector or the scalar. The slots are ψ̄, ψ and B.
    Fermion(Chirality),
    /// A sum of products, linear in each polarisation vector.
    Boson(Vec<(f64, Dots)>),
    /// Any other sum.
    General(Vec<(f64, Monomial)>),
    /// What a UFO model has here, and we cannot compute.
    Refused(String),
}

/// A vertex of bosons while it is being built.
#[derive(Clone, Default)]
pub struct Polynomial(pub Vec<(Coupling, Dots)>);

impl Atom {
    pub fn map(self, slot: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Polarisation(k) => Self::Polarisation(slot(k)),
            Self::Momentum(k) => Self::Momentum(slot(k)),
        }
    }
}

impl From<Coupling> for Polynomial {
    fn from(coupling: Coupling) -> Self {
        Self(vec![(coupling, Vec::new())])
    }
}

impl Polynomial {
    pub fn times(&self, other: &Self) -> Self {
        let pairs = self
            .0
            .iter()
            .flat_map(|a| other.0.iter().map(move |b| (a, b)));
        Self(
            pairs
                .map(|((a, of_a), (b, of_b))| (a.clone() * b.clone(), [&of_a[..], of_b].concat()))
                .collect(),
        )
    }

    pub fn scaled(&self, factor: impl Into<Coupling>) -> Self {
        self.times(&factor.into().into())
    }

    /// The value, if no product of vectors is in it.
    pub fn constant(&self) -> Option<Coupling> {
        self.0
            .iter()
            .all(|(_, dots)| dots.is_empty())
            .then(|| Coupling::sum(self.0.iter().map(|(coupling, _)| coupling.clone())))
    }

    /// The same with slot k renamed to `slots[k]`.
    pub fn renamed(&self, slots: &[usize]) -> Self {
        let rename = |dots: &Dots| {
            dots.iter()
                .map(|dot| dot.map(|atom| atom.map(|k| slots[k])))
                .collect()
        };
        Self(
            self.0
                .iter()
                .map(|(coupling, dots)| (coupling.clone(), rename(dots)))
                .collect(),
        )
    }

    /// The Hermitian conjugate, on the antiparticles: a derivative is i p, so each momentum changes sign.
    pub fn conjugate(&self) -> Self {
        let conjugate = |(coupling, dots): &(Coupling, Dots)| {
            let momenta = dots
                .iter()
                .flatten()
                .filter(|atom| matches!(atom, Atom::Momentum(_)))
                .count();
            (
                coupling.conjugate() * if momenta % 2 == 1 { -1.0 } else { 1.0 },
                dots.clone(),
            )
        };
        Self(self.0.iter().map(conjugate).collect())
    }

    /// The terms that hold the momentum of `slot`, with `charge · ε(photon)` in its place.
    pub fn minimally_substituted(&self, slot: usize, charge: &Coupling, photon: usize) -> Self {
        let momentum = Atom::Momentum(slot);
        let replace = |atom: Atom| {
            if atom == momentum {
                Atom::Polarisation(photon)
            } else {
                atom
            }
        };
        let terms = self
            .0
            .iter()
            .filter(|(_, dots)| dots.iter().flatten().any(|atom| *atom == momentum));
        Self(
            terms
                .map(|(c, dots)| {
                    (
                        c.clone() * charge.clone(),
                        dots.iter().map(|dot| dot.map(replace)).collect(),
                    )
                })
                .collect(),
        )
    }

    /// One structure for each distinct coupling, in a normal form in which equal structures compare equal.
    pub fn structures(self) -> Vec<(Coupling, Lorentz)> {
        let mut groups: Vec<Group> = Vec::new();
        for (coupling, mut dots) in self.0 {
            dots.iter_mut().for_each(|dot| dot.sort());
            dots.sort();
            let known = groups
                .iter()
                .position(|group| group.coupling.is_like(&coupling));
            let at = known.unwrap_or_else(|| {
                let coupling = Coupling {
                    number: 1.0,
                    ..coupling.clone()
                };
                groups.push(Group {
                    coupling,
                    numbers: BTreeMap::new(),
                });
                groups.len() - 1
            });
            *groups[at].numbers.entry(dots).or_default() += coupling.number;
        }
        groups.into_iter().filter_map(Group::normalised).collect()
    }
}

/// The terms whose couplings differ by real numbers only.
struct Group {
    coupling: Coupling,
    numbers: BTreeMap<Dots, f64>,
}

impl Group {
    /// With its first number positive, and its smallest of size one. Nothing if all have cancelled.
    fn normalised(mut self) -> Option<(Coupling, Lorentz)> {
        self.numbers.retain(|_, number| *number != 0.0);
        let smallest = self
            .numbers
            .values()
            .map(|number| number.abs())
            .reduce(f64::min)?;
        let unit = smallest * self.numbers.values().next()?.signum();
        let terms = self
            .numbers
            .into_iter()
            .map(|(dots, number)| (number / unit, dots));
        Some((self.coupling * unit, Lorentz::Boson(terms.collect())))
    }
}
