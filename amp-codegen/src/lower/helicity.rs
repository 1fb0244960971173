//! Projects the wave of a massive particle on its helicities in some frame.
//!
//! With the momentum q, u = q / √q², and any vector n along the time axis of the frame, the spin vector is
//!
//! s = (u (u·n) - n) / √((u·n)² - n²).
//!
//! | Wave | Its part with the helicity λ |
//! |---|---|
//! | A spinor ψ | (1 + λ γ₅ s̸) ψ / 2 |
//! | A vector J, λ = 0 | -s (s·J) |
//! | A vector J, λ = ±1 | -(u ∓ s) J⁺ (u ± s) / 4 as a product of matrices, for J ∝ ε*(λ) |
//!
//! Off shell these are the states of a particle with the mass √q², as in MadGraph (arXiv:1912.01725).

use super::kinematics::{Kinematics, outgoing_sign};
use super::weyl::{self, Side, Wave};
use crate::diagrams::{Legs, Line, members};
use crate::model::{Chirality, Input, Particle, Spin};
use crate::scalar::{Complex, Graph, Real};
use amp_process::BEAMS;

/// A particle with less momentum than this share of its mass is at rest, and has its spin along z.
const AT_REST: f64 = 1e-6;

/// In GeV². A fermion that is lighter has one helicity in all frames.
const MASSLESS: f64 = 1e-20;

/// A light ray along -z. In the place of n, it gives the spin vector along z.
const BACKWARD: Wave = [Complex::ZERO, Complex::ZERO, Complex::ZERO, Complex::ONE];

pub struct Projector<'a> {
    particle: &'a Particle,
    velocity: Wave,
    spin: Wave,
    /// √q², with the sign of the particle's mass.
    pub mass: Real,
    /// That sign.
    sign: Real,
}

/// The Minkowski product of two real vectors.
fn dot(graph: &mut Graph, a: Wave, b: Wave) -> Real {
    let (twice, half) = (
        graph.complex_dot(Complex::ZERO, weyl::minkowski(a, b)),
        graph.literal(0.5),
    );
    graph.mul(half, twice.re)
}

fn matrix_product(graph: &mut Graph, a: Wave, b: Wave) -> Wave {
    std::array::from_fn(|k| {
        let (row, column) = (2 * (k / 2), k % 2);
        graph.complex_dot(
            Complex::ZERO,
            [(a[row], b[column]), (a[row + 1], b[2 + column])],
        )
    })
}

/// a + factor b
fn plus(graph: &mut Graph, mut a: Wave, factor: Real, b: Wave) -> Wave {
    weyl::add_scaled(graph, &mut a, factor.into(), b);
    a
}

fn select(graph: &mut Graph, sign: Real, if_negative: Wave, otherwise: Wave) -> Wave {
    std::array::from_fn(|k| Complex {
        re: graph.select(sign, if_negative[k].re, otherwise[k].re),
        im: graph.select(sign, if_negative[k].im, otherwise[k].im),
    })
}

/// The unit vector along the time axis of the rest frame of some legs, or with none of the laboratory.
fn time_axis(kinematics: &mut Kinematics, frame: Legs) -> Wave {
    if frame == 0 {
        return [Complex::ONE, Complex::ZERO, Complex::ZERO, Complex::ONE];
    }
    let mut physical = [0.0; _];
    members(frame).for_each(|leg| physical[leg] = outgoing_sign(leg));
    let sum = kinematics.momentum(&physical);
    let graph = &mut kinematics.graph;
    let square = dot(graph, sum, sum);
    // A massless leg has no rest frame, but the spin vector has a limit.
    let (energy, least) = (
        graph.add(sum[weyl::PLUS].re, sum[weyl::MINUS].re),
        graph.literal(AT_REST),
    );
    let least = graph.mul(least, energy);
    let square = graph.mul_add(least, least, square);
    let mass = graph.sqrt(square);
    let inverse = graph.div(Real::ONE, mass);
    weyl::scaled(graph, inverse.into(), sum)
}

impl<'a> Projector<'a> {
    /// For the particle of a line to final legs, in the rest frame of the legs `frame`.
    pub fn new(kinematics: &mut Kinematics<'a>, line: Line, frame: Legs) -> Self {
        debug_assert!(line.legs & BEAMS == 0);
        let particle = &kinematics.externals.model[line.particle];
        let pole = kinematics.coupling(&particle.mass(Input::Mass)).re;
        let (mass, momentum) = (
            kinematics.invariant_mass(line.legs),
            kinematics.line_momentum(line.legs),
        );
        let is_own_frame = [frame, kinematics.externals.all() ^ frame].contains(&line.legs);
        let axis = if is_own_frame {
            BACKWARD
        } else {
            time_axis(kinematics, frame)
        };
        let graph = &mut kinematics.graph;
        let inverse = graph.div(Real::ONE, mass);
        let velocity = weyl::scaled(graph, inverse.into(), momentum);

        // γ² β² = (u·n)² - n²
        let squared_speed = |graph: &mut Graph, axis: Wave| {
            let (gamma, square) = (dot(graph, velocity, axis), dot(graph, axis, axis));
            graph.mul_add(gamma, gamma, -square)
        };
        let (moving, least) = (
            squared_speed(graph, axis),
            graph.literal(-AT_REST * AT_REST),
        );
        let margin = graph.add(moving, least);

        let axis = select(graph, margin, BACKWARD, axis);

        let (gamma, square) = (dot(graph, velocity, axis), squared_speed(graph, axis));
        let length = graph.sqrt(square);
        let (along, inverse) = (
            plus(graph, axis.map(|x| -x), gamma, velocity),
            graph.div(Real::ONE, length),
        );
        let sign = graph.select(pole, -Real::ONE, Real::ONE);
        Self {
            particle,
            velocity,
            spin: weyl::scaled(graph, inverse.into(), along),
            mass: graph.mul(sign, mass),
            sign,
        }
    }

    /// The part with these helicities of the wave of an outgoing particle.
    pub fn outgoing(&self, graph: &mut Graph, wave: Wave, helicities: &[i8]) -> Wave {
        self.project(graph, wave, helicities, Side::of(self.particle), 1)
    }

    /// The same for the wave at the other end of the line, where the particle comes in. `side` is that of a spinor.
    pub fn incoming(&self, graph: &mut Graph, wave: Wave, helicities: &[i8], side: Side) -> Wave {
        // ε(λ) ∝ ε*(-λ)
        self.project(graph, wave, helicities, side, -1)
    }

    fn project(
        &self,
        graph: &mut Graph,
        wave: Wave,
        helicities: &[i8],
        side: Side,
        turn: i8,
    ) -> Wave {
        helicities.iter().fold(weyl::ZERO, |sum, helicity| {
            let part = match self.particle.spin {
                Spin::Fermion => self.of_spinor(graph, wave, *helicity, side),
                _ => self.of_vector(graph, wave, turn * helicity),
            };
            plus(graph, sum, Real::ONE, part)
        })
    }

    fn of_spinor(&self, graph: &mut Graph, spinor: Wave, helicity: i8, side: Side) -> Wave {
        let gamma_5 = |psi: Wave| [-psi[0], -psi[1], psi[2], psi[3]];
        let mut slashed = weyl::ZERO;
        for chirality in [Chirality::Left, Chirality::Right] {
            weyl::add_slashed(graph, &mut slashed, side, chirality, self.spin, spinor);
        }
        // ψ̄ γ₅ s̸ = -ψ̄ s̸ γ₅. The spinor of a negative mass has a further γ₅.
        let order = if side == Side::Row {
            -helicity
        } else {
            helicity
        };
        let factor = if order < 0 { -self.sign } else { self.sign };
        let (sum, half) = (
            plus(graph, spinor, factor, gamma_5(slashed)),
            graph.literal(0.5),
        );
        weyl::scaled(graph, half.into(), sum)
    }

    fn of_vector(&self, graph: &mut Graph, vector: Wave, helicity: i8) -> Wave {
        if helicity == 0 {
            let twice = graph.complex_dot(Complex::ZERO, weyl::minkowski(self.spin, vector));
            let half = graph.literal(-0.5);
            let factor = graph.complex_mul(half.into(), twice);
            return weyl::scaled(graph, factor, self.spin);
        }
        let sign = graph.literal(helicity.into());
        let [left, right] = [-sign, sign].map(|sign| plus(graph, self.velocity, sign, self.spin));
        let product = matrix_product(graph, left, weyl::adjugate(vector));
        let (product, quarter) = (matrix_product(graph, product, right), graph.literal(-0.25));
        weyl::scaled(graph, quarter.into(), product)
    }

    /// The wave of a final leg with this helicity, from `states`, those of its helicities in the laboratory. Each of
    /// those has a part along it, and the largest part is scaled to the full norm.
    pub fn state(&self, graph: &mut Graph, states: &[Wave], helicity: i8) -> Wave {
        let own = self
            .particle
            .helicities()
            .iter()
            .position(|own| *own == helicity);
        let own = states[own.expect("the particle has this helicity")];
        let (mut best, mut most) = (weyl::ZERO, Real::ZERO);
        for state in states {
            let part = self.outgoing(graph, *state, &[helicity]);
            let norm = self.norm(graph, part);
            let gain = graph.add(norm, -most);
            (best, most) = (
                select(graph, gain, best, part),
                graph.select(gain, most, norm),
            );
        }
        let full = self.norm(graph, own);
        let ratio = graph.div(full, most);
        let scale = graph.sqrt(ratio);
        let turned = weyl::scaled(graph, scale.into(), best);
        let least = graph.literal(-MASSLESS);
        let margin = graph.mul_add(self.mass, self.mass, least);
        select(graph, margin, own, turned)
    }

    /// ψ†ψ or -2 J·J*, which are the same for all states of a leg.
    fn norm(&self, graph: &mut Graph, wave: Wave) -> Real {
        let pairs = match self.particle.spin {
            Spin::Fermion => wave.map(|x| (x, x.conj())),
            _ => weyl::minkowski(wave, [0, 2, 1, 3].map(|k| -wave[k].conj())),
        };
        graph.complex_dot(Complex::ZERO, pairs).re
    }
}
