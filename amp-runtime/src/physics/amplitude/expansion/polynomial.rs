//! Polynomials up to the second order. One is the list of its coefficients, in the order of [`monomials`].

use std::collections::BTreeMap;

/// In variables that go by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monomial {
    One,
    Linear(usize),
    /// The first is not the later one.
    Product(usize, usize),
}

/// Of so many variables: 1, each variable, and then x₁², x₁x₂, …, x₂², ….
pub fn monomials(count: usize) -> impl Iterator<Item = Monomial> {
    let products = (0..count).flat_map(move |i| (i..count).map(move |j| Monomial::Product(i, j)));
    let linear = (0..count).map(Monomial::Linear);
    [Monomial::One].into_iter().chain(linear).chain(products)
}

impl Monomial {
    /// Among the [`monomials`] of so many variables.
    pub fn position(self, count: usize) -> usize {
        match self {
            Self::One => 0,
            Self::Linear(i) => 1 + i,
            Self::Product(i, j) => 1 + count + i * count - i * (i + 1) / 2 + j,
        }
    }

    /// Nothing beyond the second order.
    pub fn times(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::One, own) | (own, Self::One) => Some(own),
            (Self::Linear(i), Self::Linear(j)) => Some(Self::Product(i.min(j), i.max(j))),
            _ => None,
        }
    }

    pub fn factors(self) -> Vec<usize> {
        match self {
            Self::One => Vec::new(),
            Self::Linear(i) => vec![i],
            Self::Product(i, j) => vec![i, j],
        }
    }

    /// As a weight has it: `cHW`, `cHW^2` or `cHW*cHB`.
    pub fn name(self, names: &[String]) -> String {
        match self {
            Self::One => "1".into(),
            Self::Linear(i) => names[i].clone(),
            Self::Product(i, j) if i == j => format!("{}^2", names[i]),
            Self::Product(i, j) => format!("{}*{}", names[i], names[j]),
        }
    }

    /// Of the variables that it has.
    pub fn powers(self, names: &[String]) -> BTreeMap<String, u32> {
        let mut powers = BTreeMap::new();
        for at in self.factors() {
            *powers.entry(names[at].clone()).or_default() += 1;
        }
        powers
    }
}

/// The terms that are not zero.
pub type Sparse = Vec<(Monomial, f64)>;

/// Up to the second order. A monomial may come twice.
pub fn product(first: &Sparse, second: &Sparse) -> Sparse {
    let pairs = first
        .iter()
        .flat_map(|ours| second.iter().map(move |theirs| (ours, theirs)));
    let term = |((m, a), (n, b)): (&(Monomial, f64), &(Monomial, f64))| Some((m.times(*n)?, a * b));
    pairs.filter_map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_monomial_knows_its_position() {
        for count in 0..6 {
            for (at, monomial) in monomials(count).enumerate() {
                assert_eq!(monomial.position(count), at);
            }
        }
    }
}
