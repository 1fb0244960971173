//! The Lorentz structures of vertices.
//!
//! All momenta are outgoing, the metric is (+, -, -, -), and P_L = (1 - γ₅)/2. A vertex is i times its coupling and its structure.

use super::{Atom, Chirality, Coupling, Dots, Monomial, Spin};
use std::collections::BTreeMap;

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

impl Lorentz {
    /// A sum of monomials in normal form, as structures with one factor each. Those of the Standard
    /// Model's kinds get the variants that have rules of their own.
    pub fn structures(sum: Vec<(Coupling, Monomial)>, spins: &[Spin]) -> Vec<(Coupling, Self)> {
        let mut merged: BTreeMap<Monomial, Vec<Coupling>> = BTreeMap::new();
        for (factor, monomial) in sum {
            merged.entry(monomial).or_default().push(factor);
        }
        let (mut all, mut bosons) = (Vec::new(), Polynomial::default());
        let mut general: Vec<(Coupling, Vec<(f64, Monomial)>)> = Vec::new();
        for (monomial, factors) in merged {
            let factor = Coupling::sum(factors);
            if factor.is_zero() {
                continue;
            }
            if let Some(chirality) = monomial.as_plain_current(spins) {
                all.push((factor, Self::Fermion(chirality)));
            } else if monomial.chains.is_empty()
                && monomial.epsilons.is_empty()
                && !spins.contains(&Spin::Tensor)
            {
                bosons.0.push((factor, monomial.dots));
            } else if let Some((first, terms)) =
                general.iter_mut().find(|(first, _)| first.is_like(&factor))
            {
                terms.push((factor.number / first.number, monomial));
            } else {
                general.push((factor, vec![(1.0, monomial)]));
            }
        }
        all.extend(bosons.structures());
        all.extend(
            general
                .into_iter()
                .map(|(factor, terms)| (factor, Self::General(terms))),
        );
        all
    }

    /// The number of fermion lines, whose ends are the first slots.
    pub fn fermion_lines(&self) -> usize {
        match self {
            Self::Fermion(_) => 1,
            Self::General(terms) => terms.first().map_or(0, |(_, first)| first.chains.len()),
            Self::Boson(_) | Self::Refused(_) => 0,
        }
    }

    /// The number of momenta in its first term.
    pub fn derivatives(&self) -> usize {
        let atoms: Option<Vec<Atom>> = match self {
            Self::Boson(terms) => terms.first().map(|(_, dots)| dots.concat()),
            Self::General(terms) => terms.first().map(|(_, first)| first.atoms().collect()),
            Self::Fermion(_) | Self::Refused(_) => None,
        };
        let is_momentum = |atom: &Atom| matches!(atom, Atom::Momentum(_));
        atoms.into_iter().flatten().filter(is_momentum).count()
    }
}

/// A vertex of bosons while it is being built.
#[derive(Clone, Default)]
pub struct Polynomial(pub Vec<(Coupling, Dots)>);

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
