//! The 2×2 algebra of section 2 of Jegerlehner and Kołodziej.
//!
//! A column spinor is (L, R) and a row spinor (I, II). A vector is the matrix a⁻, row by row, and a⁺ is its adjugate.
//! Then a̸ψ = (a⁺R, a⁻L), ψ̄a̸ = (II a⁻, I a⁺) and 2 a·b = tr(a⁻b⁺). A scalar uses the first component.
//!
//! With E_k the four matrices that have a single 1, a tensor is Σ E_k ⊗ T_k, and is kept as its four rows T_k.

use crate::model::{Chirality, Particle, Spin};
use crate::scalar::{Complex, Graph};

pub type Wave = [Complex; 4];

/// The component that holds a scalar.
pub const SCALAR: usize = 0;
/// Those of a vector: a⁰ + a³, a¹ - i a², and a⁰ - a³.
pub const PLUS: usize = 0;
pub const TRANSVERSE: usize = 1;
pub const MINUS: usize = 3;

pub const ZERO: Wave = [Complex::ZERO; 4];

/// For each E_k, the one that it is contracted with, and whether with a minus sign.
const DUALS: [(usize, bool); 4] = [(3, false), (2, true), (1, true), (0, false)];

/// The number of waves that one state of this spin takes.
pub fn rows(spin: Spin) -> usize {
    if spin == Spin::Tensor { 4 } else { 1 }
}

/// E_k
pub fn unit(component: usize) -> Wave {
    std::array::from_fn(|k| {
        if k == component {
            Complex::ONE
        } else {
            Complex::ZERO
        }
    })
}

pub fn dual(component: usize) -> Wave {
    let (other, is_negative) = DUALS[component];
    unit(other).map(|entry| if is_negative { -entry } else { entry })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Row,
    Column,
}

impl Side {
    /// The form in which the current of an outgoing fermion is kept. That of a Majorana fermion is a row.
    pub fn of(fermion: &Particle) -> Self {
        if fermion.pdg > 0 {
            Self::Row
        } else {
            Self::Column
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Row => Self::Column,
            Self::Column => Self::Row,
        }
    }
}

/// The same state as a spinor of another side: ψ = C ψ̄ᵀ and ψ̄ = ψᵀ C, with C = diag(ε, -ε).
pub fn turned(spinor: Wave, from: Side, to: Side) -> Wave {
    let [a, b, c, d] = spinor;
    match (from, to) {
        (Side::Row, Side::Column) => [b, -a, -d, c],
        (Side::Column, Side::Row) => [-b, a, d, -c],
        _ => spinor,
    }
}

/// A sum of multiples of waves, in which the factors of equal waves are added first.
#[derive(Default)]
pub struct Combination(Vec<(Wave, Complex)>);

impl Combination {
    /// Adds the product of these factors times a wave.
    pub fn add(&mut self, graph: &mut Graph, mut factors: Vec<Complex>, wave: Wave) {
        let last = factors.pop().unwrap_or(Complex::ONE);
        let times = |product, factor| graph.complex_mul(product, factor);
        let rest = factors.into_iter().fold(Complex::ONE, times);
        match self.0.iter_mut().find(|(known, _)| *known == wave) {
            Some((_, total)) => *total = graph.complex_dot(*total, [(rest, last)]),
            None => self.0.push((wave, graph.complex_mul(rest, last))),
        }
    }

    pub fn add_to(self, graph: &mut Graph, sum: &mut Wave) {
        for (wave, factor) in self.0 {
            add_scaled(graph, sum, factor, wave);
        }
    }
}

pub fn adjugate(a: Wave) -> Wave {
    [a[3], -a[1], -a[2], a[0]]
}

/// The factors whose products add up to 2 a·b.
pub fn minkowski(a: Wave, b: Wave) -> [(Complex, Complex); 4] {
    [(a[0], b[3]), (a[3], b[0]), (-a[1], b[2]), (-a[2], b[1])]
}

/// The row of a tensor that is contracted with this row of another, with its sign.
pub fn dual_row(tensor: &[Wave], row: usize) -> Wave {
    let (other, is_negative) = DUALS[row];
    tensor[other].map(|entry| if is_negative { -entry } else { entry })
}

/// Where the half that a projector keeps begins, in a column spinor.
pub fn half(chirality: Chirality) -> usize {
    match chirality {
        Chirality::Left => 0,
        Chirality::Right => 2,
    }
}

pub fn scaled(graph: &mut Graph, factor: Complex, wave: Wave) -> Wave {
    wave.map(|component| graph.complex_mul(factor, component))
}

pub fn add_scaled(graph: &mut Graph, sum: &mut Wave, factor: Complex, wave: Wave) {
    for (total, component) in sum.iter_mut().zip(wave) {
        *total = graph.complex_dot(*total, [(factor, component)]);
    }
}

/// Adds a̸ P ψ or ψ̄ a̸ P.
pub fn add_slashed(
    graph: &mut Graph,
    sum: &mut Wave,
    side: Side,
    chirality: Chirality,
    vector: Wave,
    spinor: Wave,
) {
    let a = if chirality == Chirality::Left {
        vector
    } else {
        adjugate(vector)
    };
    let (near, far) = (half(chirality), 2 - half(chirality));
    for k in 0..2 {
        let (to, pairs) = match side {
            Side::Column => (
                far + k,
                [(a[2 * k], spinor[near]), (a[2 * k + 1], spinor[near + 1])],
            ),
            Side::Row => (near + k, [(a[k], spinor[far]), (a[2 + k], spinor[far + 1])]),
        };
        sum[to] = graph.complex_dot(sum[to], pairs);
    }
}

/// Adds s P ψ or ψ̄ s P.
pub fn add_projected(
    graph: &mut Graph,
    sum: &mut Wave,
    chirality: Chirality,
    scalar: Complex,
    spinor: Wave,
) {
    for k in half(chirality)..half(chirality) + 2 {
        sum[k] = graph.complex_dot(sum[k], [(scalar, spinor[k])]);
    }
}

/// Adds half of ψ̄ γ^μ P ψ, which is an outer product.
pub fn add_vector_current(
    graph: &mut Graph,
    sum: &mut Wave,
    chirality: Chirality,
    row: Wave,
    column: Wave,
) {
    let (near, far) = (half(chirality), 2 - half(chirality));
    let flip = |wave: Wave| {
        if chirality == Chirality::Left {
            adjugate(wave)
        } else {
            wave
        }
    };
    let start = flip(*sum);
    *sum = flip(std::array::from_fn(|k| {
        graph.complex_dot(start[k], [(column[near + k / 2], row[far + k % 2])])
    }));
}

/// ψ̄ P ψ, added to `start`.
pub fn scalar_current(
    graph: &mut Graph,
    start: Complex,
    chirality: Chirality,
    row: Wave,
    column: Wave,
) -> Complex {
    let at = half(chirality);
    graph.complex_dot(
        start,
        [(row[at], column[at]), (row[at + 1], column[at + 1])],
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOTH: [Chirality; 2] = [Chirality::Left, Chirality::Right];

    /// Whole numbers, on which a graph computes as it is built.
    fn wave(graph: &mut Graph, start: i32) -> Wave {
        let mut number = |k: i32| graph.literal(f64::from((start + k).pow(2) % 7 - 3));
        [0, 2, 4, 6].map(|k| Complex {
            re: number(k),
            im: number(3 * k + 1),
        })
    }

    fn slashed(graph: &mut Graph, side: Side, vector: Wave, spinor: Wave) -> Wave {
        let mut sum = ZERO;
        for chirality in BOTH {
            add_slashed(graph, &mut sum, side, chirality, vector, spinor);
        }
        sum
    }

    #[test]
    fn slashes_anticommute_to_the_metric() {
        let graph = &mut Graph::new();
        let [a, b, spinor] = [1, 2, 3].map(|start| wave(graph, start));
        for side in [Side::Row, Side::Column] {
            let [ab, ba] = [(a, b), (b, a)].map(|(first, second)| {
                let once = slashed(graph, side, first, spinor);
                slashed(graph, side, second, once)
            });
            let mut sum = ab;
            add_scaled(graph, &mut sum, Complex::ONE, ba);
            let twice_the_product = graph.complex_dot(Complex::ZERO, minkowski(a, b));
            assert!(twice_the_product != Complex::ZERO);
            assert_eq!(sum, scaled(graph, twice_the_product, spinor));
        }
    }

    #[test]
    fn a_current_times_a_vector_is_the_slashed_vector() {
        let graph = &mut Graph::new();
        let [vector, row, column] = [1, 2, 3].map(|start| wave(graph, start));
        for chirality in BOTH {
            let (mut current, mut absorbed) = (ZERO, ZERO);
            add_vector_current(graph, &mut current, chirality, row, column);
            add_slashed(
                graph,
                &mut absorbed,
                Side::Column,
                chirality,
                vector,
                column,
            );
            let expected = graph.complex_dot(Complex::ZERO, row.into_iter().zip(absorbed));
            assert_eq!(
                graph.complex_dot(Complex::ZERO, minkowski(current, vector)),
                expected
            );
        }
    }

    #[test]
    fn charge_conjugation_turns_the_sign_of_a_slash() {
        let graph = &mut Graph::new();
        let [vector, row] = [1, 2].map(|start| wave(graph, start));
        let column = turned(row, Side::Row, Side::Column);
        assert_eq!(turned(column, Side::Column, Side::Row), row);
        let from_row = turned(
            slashed(graph, Side::Row, vector, row),
            Side::Row,
            Side::Column,
        );
        assert_eq!(
            from_row.map(|x| -x),
            slashed(graph, Side::Column, vector, column)
        );
    }
}
