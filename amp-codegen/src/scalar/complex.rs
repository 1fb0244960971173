//! Complex arithmetic on pairs of real nodes.

use super::{Graph, Real};
use smallvec::SmallVec;
use std::ops::Neg;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Complex {
    pub re: Real,
    pub im: Real,
}

impl Complex {
    pub const ZERO: Self = Self {
        re: Real::ZERO,
        im: Real::ZERO,
    };
    pub const ONE: Self = Self {
        re: Real::ONE,
        im: Real::ZERO,
    };

    pub fn conj(self) -> Self {
        Self {
            re: self.re,
            im: -self.im,
        }
    }

    pub fn times_i(self) -> Self {
        Self {
            re: -self.im,
            im: self.re,
        }
    }
}

impl From<Real> for Complex {
    fn from(re: Real) -> Self {
        Self { re, im: Real::ZERO }
    }
}

impl Neg for Complex {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            re: -self.re,
            im: -self.im,
        }
    }
}

/// count × a × b, with the signs of the nodes in the count.
struct Product {
    a: Real,
    b: Real,
    count: i32,
}

/// Enough for most sums, which so need no allocation.
const USUAL_PRODUCTS: usize = 8;

#[derive(Default)]
struct Products(SmallVec<[Product; USUAL_PRODUCTS]>);

/// The factors of the products in a real sum.
type Chain = SmallVec<[(Real, Real); USUAL_PRODUCTS]>;

impl Products {
    /// Equal products merge and opposite ones cancel, which keeps the product of two real vectors real.
    fn push(&mut self, a: Real, b: Real) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let count = if a.negative ^ b.negative { -1 } else { 1 };
        let [a, b] = [a.id.min(b.id), a.id.max(b.id)].map(|id| Real {
            id,
            negative: false,
        });
        match self
            .0
            .iter_mut()
            .find(|product| product.a == a && product.b == b)
        {
            Some(product) => product.count += count,
            None => self.0.push(Product { a, b, count }),
        }
    }

    fn chain(mut self, graph: &mut Graph) -> Chain {
        // A product with one starts a chain for free.
        self.0.sort_by_key(|product| !product.a.is_unit());
        let scale = |Product { a, b, count }| match count {
            1 => (a, b),
            -1 => (-a, b),
            _ => {
                let count = graph.literal(f64::from(count));
                (graph.mul(a, count), b)
            }
        };
        self.0.into_iter().map(scale).collect()
    }
}

/// The factors of the products in the two parts of a complex sum.
pub struct Chains {
    re: Chain,
    im: Chain,
}

impl Graph {
    /// The real products that make up Σ a b.
    pub fn chains(&mut self, pairs: impl IntoIterator<Item = (Complex, Complex)>) -> Chains {
        let (mut re, mut im) = (Products::default(), Products::default());
        for (a, b) in pairs {
            re.push(a.re, b.re);
            re.push(-a.im, b.im);
            im.push(a.re, b.im);
            im.push(a.im, b.re);
        }
        Chains {
            re: re.chain(self),
            im: im.chain(self),
        }
    }

    /// Adds to each sum its chains. All advance in step, so that an operand that they share is
    /// loaded once.
    pub fn add_in_step(&mut self, sums: &mut [Complex], chains: &[Chains]) {
        let lengths = chains.iter().map(|own| own.re.len().max(own.im.len()));
        for k in 0..lengths.max().unwrap_or(0) {
            for (sum, own) in sums.iter_mut().zip(chains) {
                sum.re = self.dot(sum.re, own.re.get(k).copied());
                sum.im = self.dot(sum.im, own.im.get(k).copied());
            }
        }
    }

    /// `start + Σ a b`.
    pub fn complex_dot(
        &mut self,
        start: Complex,
        pairs: impl IntoIterator<Item = (Complex, Complex)>,
    ) -> Complex {
        let (mut sum, chains) = ([start], [self.chains(pairs)]);
        self.add_in_step(&mut sum, &chains);
        sum[0]
    }

    pub fn complex_mul(&mut self, a: Complex, b: Complex) -> Complex {
        self.complex_dot(Complex::ZERO, [(a, b)])
    }

    pub fn norm_sqr(&mut self, a: Complex) -> Real {
        self.dot(Real::ZERO, [(a.re, a.re), (a.im, a.im)])
    }

    pub fn reciprocal(&mut self, a: Complex) -> Complex {
        if a.im.is_zero() {
            return self.div(Real::ONE, a.re).into();
        }
        let square = self.norm_sqr(a);
        let inverse = self.div(Real::ONE, square);
        self.complex_mul(a.conj(), inverse.into())
    }
}
