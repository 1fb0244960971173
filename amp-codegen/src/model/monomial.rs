//! The general Lorentz structure: products of Minkowski products, ε tensors and fermion lines.

use super::Spin;

/// The polarisation vector or the outgoing momentum at one slot of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// Of a tensor, this is the second index.
    Polarisation(usize),
    Momentum(usize),
    /// The first index of a tensor.
    Row(usize),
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

impl Atom {
    pub fn map(self, slot: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Polarisation(k) => Self::Polarisation(slot(k)),
            Self::Momentum(k) => Self::Momentum(slot(k)),
            Self::Row(k) => Self::Row(slot(k)),
        }
    }
}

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
    pub(super) fn as_plain_current(&self, spins: &[Spin]) -> Option<Chirality> {
        let ([chain], [_, _, boson]) = (&self.chains[..], spins) else {
            return None;
        };
        let slashed = (*boson == Spin::Vector).then_some(Vector::Atom(Atom::Polarisation(2)));
        let is_alone = self.dots.is_empty() && self.epsilons.is_empty();
        (is_alone && chain.vectors == slashed.as_slice()).then_some(chain.chirality)
    }
}
