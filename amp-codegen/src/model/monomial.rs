//! The general Lorentz structure: products of Minkowski products, ε tensors and fermion lines.

use super::lorentz::Polynomial;
use super::{Atom, Chirality, Coupling, Dots, Lorentz, Spin};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vector {
    Atom(Atom),
    /// An index that stands twice among the ε tensors and the Dirac matrices.
    Summed(usize),
}

/// ψ̄ a̸ b̸ … P ψ. The k-th has its row spinor at the slot 2k, and its column spinor at 2k + 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chain {
    pub vectors: Vec<Vector>,
    pub chirality: Chirality,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial {
    pub dots: Dots,
    /// ε^μνρσ a_μ b_ν c_ρ d_σ, with ε⁰¹²³ = -1.
    pub epsilons: Vec<[Vector; 4]>,
    pub chains: Vec<Chain>,
}

impl Vector {
    pub fn atom(self) -> Option<Atom> {
        match self {
            Self::Atom(atom) => Some(atom),
            Self::Summed(_) => None,
        }
    }
}

/// The sign of the permutation that sorts these, or zero if two are equal.
pub fn sorting_sign(items: &[impl Ord]) -> f64 {
    let pairs = (0..items.len()).flat_map(|j| (0..j).map(move |i| items[j].cmp(&items[i])));
    pairs.map(|order| f64::from(order as i8)).product()
}

impl Monomial {
    /// Those of the ε tensors and the chains.
    fn vectors(&self) -> impl Iterator<Item = &Vector> {
        let slashed = self.chains.iter().flat_map(|chain| &chain.vectors);
        slashed.chain(self.epsilons.as_flattened())
    }

    pub fn summed_indices(&self) -> usize {
        self.vectors()
            .filter(|vector| vector.atom().is_none())
            .count()
            / 2
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let dotted = self.dots.iter().flatten().copied();
        dotted.chain(self.vectors().filter_map(|vector| vector.atom()))
    }

    /// With each slot moved to its `place`, the summed indices counted from zero, and the factors sorted.
    /// Gives the sign that this costs.
    pub fn normal_form(mut self, place: impl Fn(usize) -> usize) -> (f64, Self) {
        let mut summed = Vec::new();
        let slashed = self.chains.iter_mut().flat_map(|chain| &mut chain.vectors);
        for vector in slashed.chain(self.epsilons.as_flattened_mut()) {
            *vector = match *vector {
                Vector::Atom(atom) => Vector::Atom(atom.map(&place)),
                Vector::Summed(index) => {
                    let known = summed.iter().position(|other| *other == index);
                    summed.extend(known.is_none().then_some(index));
                    Vector::Summed(known.unwrap_or(summed.len() - 1))
                }
            };
        }
        for dot in &mut self.dots {
            *dot = dot.map(|atom| atom.map(&place));
            dot.sort();
        }
        let sign = self.epsilons.iter().map(|own| sorting_sign(own)).product();
        self.epsilons.iter_mut().for_each(|epsilon| epsilon.sort());
        self.epsilons.sort();
        self.dots.sort();
        (sign, self)
    }

    /// The chirality, if this is ψ̄ B P ψ of one boson.
    fn as_plain_current(&self, spins: &[Spin]) -> Option<Chirality> {
        let ([chain], [_, _, boson]) = (&self.chains[..], spins) else {
            return None;
        };
        let slashed = (*boson == Spin::Vector).then_some(Vector::Atom(Atom::Polarisation(2)));
        let is_alone = self.dots.is_empty() && self.epsilons.is_empty();
        (is_alone && chain.vectors == slashed.as_slice()).then_some(chain.chirality)
    }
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
            } else if monomial.chains.is_empty() && monomial.epsilons.is_empty() {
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
