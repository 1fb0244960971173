//! The kinematics and wave functions of one external leg.
//!
//! Spinors are in the light-cone basis, with z = (px + i py) / p⁺, μ = m / p⁺ and p± = E ± pz:
//!
//! u₊ = √p⁺ (μ, 0; 1, z),   u₋ = √p⁺ (-z*, 1; 0, μ),   v± = ±γ₅ u∓.
//!
//! For a beam and for a massless leg these are helicity spinors. For the others the runtime rotates the amplitudes
//! to helicities on request; their sum of squares is the same. With √p⁺ taken out, half the components are 0 or 1.

use super::tensor;
use super::weyl::{self, Wave};
use crate::diagrams::FIRST_FINAL;
use crate::model::{Particle, Spin};
use crate::scalar::{Complex, Graph, Node, Real};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    /// Along -z, where p⁻ takes the place of p⁺.
    Backward,
    Any,
}

/// Of a light-cone spinor.
#[derive(Clone, Copy)]
enum State {
    Minus,
    Plus,
}

#[derive(Clone, Copy)]
pub struct Leg {
    is_incoming: bool,
    direction: Direction,
    energy: Real,
    transverse: Complex,
    longitudinal: Real,
    mass: Real,
    /// The physical momentum as a matrix.
    pub momentum: Wave,
    /// p⁺, or p⁻ for a backward beam.
    pub scale: Real,
    z: Complex,
    mu: Real,
}

/// A combination of the first two waves.
fn mix(graph: &mut Graph, waves: &[Wave], first: Complex, second: Complex) -> Wave {
    let mut sum = weyl::scaled(graph, first, waves[0]);
    weyl::add_scaled(graph, &mut sum, second, waves[1]);
    sum
}

impl Leg {
    pub fn new(graph: &mut Graph, leg: usize, mass: Real, direction: Direction) -> Self {
        let [energy, x, y, longitudinal] = [0, 1, 2, 3].map(|component| {
            graph.node(Node::Momentum {
                leg: leg as u8,
                component,
            })
        });
        let transverse = if direction == Direction::Any {
            Complex { re: x, im: y }
        } else {
            Complex::ZERO
        };
        let (sum, difference) = (
            graph.add(energy, longitudinal),
            graph.add(energy, -longitudinal),
        );
        let large = match direction {
            Direction::Forward => sum,
            Direction::Backward => difference,
            Direction::Any => graph.select(longitudinal, difference, sum),
        };
        // E - |pz| = (m² + pt²) / (E + |pz|) keeps its digits.
        let transverse_mass = graph.dot(
            Real::ZERO,
            [mass, transverse.re, transverse.im].map(|x| (x, x)),
        );
        let small = graph.div(transverse_mass, large);
        let (plus, minus) = match direction {
            Direction::Forward => (large, small),
            Direction::Backward => (small, large),
            Direction::Any => (
                graph.select(longitudinal, small, large),
                graph.select(longitudinal, large, small),
            ),
        };
        let scale = if direction == Direction::Backward {
            minus
        } else {
            plus
        };
        let inverse = graph.div(Real::ONE, scale);
        let (z, mu) = (
            graph.complex_mul(transverse, inverse.into()),
            graph.mul(mass, inverse),
        );
        let momentum = [plus.into(), transverse.conj(), transverse, minus.into()];
        Self {
            is_incoming: leg < FIRST_FINAL,
            direction,
            energy,
            transverse,
            longitudinal,
            mass,
            momentum,
            scale,
            z,
            mu,
        }
    }

    /// 2 (p·q - m_p m_q) as a sum of squares, which has no cancellation however collinear the two are.
    pub fn excess(&self, other: &Self, graph: &mut Graph) -> Real {
        let distances = match (self.direction, other.direction) {
            (Direction::Backward, _) => {
                let z = graph.complex_mul(self.mu.into(), other.z);
                [graph.mul_add(-self.mu, other.mu, Real::ONE), z.re, z.im]
            }
            (_, Direction::Backward) => return other.excess(self, graph),
            _ => [
                (self.mu, other.mu),
                (self.z.re, other.z.re),
                (self.z.im, other.z.im),
            ]
            .map(|(a, b)| graph.add(a, -b)),
        };
        let square = graph.dot(Real::ZERO, distances.map(|x| (x, x)));
        let scales = graph.mul(self.scale, other.scale);
        graph.mul(scales, square)
    }

    /// The wave function of each state, for the particle that this leg is when counted as outgoing.
    pub fn waves(&self, graph: &mut Graph, outgoing: &Particle) -> Vec<Wave> {
        match outgoing.spin {
            Spin::Scalar => vec![[Complex::ONE, Complex::ZERO, Complex::ZERO, Complex::ZERO]],
            Spin::Vector => self.polarisations(graph)[..outgoing.states()].to_vec(),
            Spin::Tensor => {
                let real = self.polarisations(graph);
                let [minus, plus] = self.circular(graph, &real);
                tensor::polarisations(graph, [minus, real[2], plus], outgoing.helicities())
            }
            Spin::Fermion => {
                let row = outgoing.pdg > 0;
                let spinor = |state: State| {
                    if row == self.is_incoming {
                        self.v(state)
                    } else {
                        self.u(state)
                    }
                };
                let bar = |psi: Wave| [psi[2], psi[3], psi[0], psi[1]].map(Complex::conj);
                [State::Minus, State::Plus]
                    .map(|state| {
                        if row {
                            bar(spinor(state))
                        } else {
                            spinor(state)
                        }
                    })
                    .to_vec()
            }
        }
    }

    /// The states of a final leg or an incoming vector in the order of its helicities, from its `waves`. These are the
    /// combinations that the runtime would form of the amplitudes:
    ///
    /// - ε*(∓) = (± ε₁ + i ε₂) / √2 and ε(0) = ε₃, and ε(∓) for an incoming one;
    /// - ψ(-) = a ψ₋ - b* ψ₊ and ψ(+) = a ψ₊ + b ψ₋, with (a, b) ∝ ((E + |p|)(|p| + pz), m (px - i py)).
    pub fn helicity_waves(
        &self,
        graph: &mut Graph,
        particle: &Particle,
        waves: &[Wave],
    ) -> Vec<Wave> {
        if particle.spin == Spin::Vector {
            let [minus, plus] = self.circular(graph, waves);
            return [&[minus], &waves[2..], &[plus]].concat();
        }
        if self.mass.is_zero() {
            return waves.to_vec();
        }
        let pt_squared = graph.norm_sqr(self.transverse);
        let size_squared = graph.mul_add(self.longitudinal, self.longitudinal, pt_squared);
        let size = graph.sqrt(size_squared);
        // |p| + pz, which going backwards is pt² / (|p| - pz).
        let (sum, difference) = (
            graph.add(size, self.longitudinal),
            graph.add(size, -self.longitudinal),
        );
        let backward = graph.div(pt_squared, difference);
        let along = graph.select(self.longitudinal, backward, sum);
        let large = graph.add(self.energy, size);
        let (a, b) = (
            graph.mul(large, along),
            graph.complex_mul(self.mass.into(), self.transverse.conj()),
        );
        let length_squared = graph.dot(Real::ZERO, [a, b.re, b.im].map(|x| (x, x)));
        let length = graph.sqrt(length_squared);
        let inverse = Complex::from(graph.div(Real::ONE, length));
        let [a, b] = [a.into(), b].map(|x| graph.complex_mul(x, inverse));
        vec![mix(graph, waves, a, -b.conj()), mix(graph, waves, b, a)]
    }

    /// The polarisation vectors of the helicities -1 and 1, from the real ones.
    fn circular(&self, graph: &mut Graph, real: &[Wave]) -> [Wave; 2] {
        let root = Complex::from(graph.literal(std::f64::consts::FRAC_1_SQRT_2));
        let second = if self.is_incoming {
            -root.times_i()
        } else {
            root.times_i()
        };
        [root, -root].map(|first| mix(graph, real, first, second))
    }

    /// The momentum over the energy in the first state and nothing in the others, for the Ward identity.
    pub fn ward_waves(&self, graph: &mut Graph, states: usize) -> Vec<Wave> {
        let inverse = graph.div(Real::ONE, self.energy);
        let mut waves = vec![weyl::ZERO; states];
        waves[0] = weyl::scaled(graph, inverse.into(), self.momentum);
        waves
    }

    fn u(&self, state: State) -> Wave {
        let (zero, one, mu) = (Complex::ZERO, Complex::ONE, Complex::from(self.mu));
        match (self.direction, state) {
            (Direction::Backward, State::Plus) => [zero, mu, zero, one],
            (Direction::Backward, State::Minus) => [-one, zero, -mu, zero],
            (_, State::Plus) => [mu, zero, one, self.z],
            (_, State::Minus) => [-self.z.conj(), one, zero, mu],
        }
    }

    fn v(&self, state: State) -> Wave {
        let gamma_5 = |u: Wave| [-u[0], -u[1], u[2], u[3]];
        match state {
            State::Plus => gamma_5(self.u(State::Minus)),
            State::Minus => gamma_5(self.u(State::Plus)).map(|x| -x),
        }
    }

    /// The paper's real vectors: in the plane of the momentum and the z axis, normal to it, and longitudinal.
    fn polarisations(&self, graph: &mut Graph) -> [Wave; 3] {
        let (size, cos, sin, azimuth) = match self.direction {
            Direction::Forward => (self.longitudinal, Real::ONE, Real::ZERO, Complex::ONE),
            Direction::Backward => (-self.longitudinal, -Real::ONE, Real::ZERO, Complex::ONE),
            Direction::Any => {
                let pt_squared = graph.norm_sqr(self.transverse);
                let squared = graph.mul_add(self.longitudinal, self.longitudinal, pt_squared);
                let (pt, size) = (graph.sqrt(pt_squared), graph.sqrt(squared));
                let [over_pt, over_size] = [pt, size].map(|x| graph.div(Real::ONE, x));
                let azimuth = graph.complex_mul(self.transverse, over_pt.into());
                (
                    size,
                    graph.mul(self.longitudinal, over_size),
                    graph.mul(pt, over_size),
                    azimuth,
                )
            }
        };
        let hermitian = |plus: Real, minus: Real, transverse: Complex| {
            [plus.into(), transverse.conj(), transverse, minus.into()]
        };
        let in_plane = hermitian(-sin, sin, graph.complex_mul(azimuth, cos.into()));
        let normal = hermitian(Real::ZERO, Real::ZERO, azimuth.times_i());
        if self.mass.is_zero() {
            return [in_plane, normal, weyl::ZERO];
        }
        let [time, gamma] = [size, self.energy].map(|x| graph.div(x, self.mass));
        let sideways = graph.mul(gamma, sin);
        let (plus, minus) = (
            graph.mul_add(gamma, cos, time),
            graph.mul_add(-gamma, cos, time),
        );
        [
            in_plane,
            normal,
            hermitian(plus, minus, graph.complex_mul(azimuth, sideways.into())),
        ]
    }
}
