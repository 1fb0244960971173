//! Turns a kernel's amplitudes, which are in the sparsest spin basis, into helicity amplitudes.

use super::evaluator::state_weight;
use super::{Basis, Evaluator};
use crate::lanes::{Column, WIDTH, accumulate, columns, lanewise, vectorised};
use crate::physics::kinematics::{Momenta, dot3, lane};
use amp_process::{Description, Particle, Spin};
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

/// Real and imaginary parts.
type Complexes = [Column; 2];

/// The amplitudes of every spin configuration and colour flow, for a column of points.
#[derive(Clone)]
pub struct SpinTable {
    description: Arc<Description>,
    /// The kernel's two sums, then the amplitudes.
    outputs: Vec<Column>,
    /// Where the amplitudes of each configuration begin.
    places: Vec<usize>,
    /// Each leg that needs one, with the configurations that it mixes.
    rotations: Vec<(usize, Vec<Vec<usize>>)>,
    /// The configurations that can differ from zero.
    pub alive: Vec<usize>,
    /// The factor that the squares of the amplitudes lack.
    scale: Column,
    /// Summed over colours.
    pub squares: Vec<Column>,
}

/// The state of each leg, from the last to the first.
fn states(
    description: &Description,
    mut configuration: usize,
) -> impl Iterator<Item = (&Particle, usize)> {
    (0..description.legs.len()).rev().map(move |leg| {
        let particle = description.leg(leg);
        let state = configuration % particle.helicities().len();
        configuration /= particle.helicities().len();
        (particle, state)
    })
}

/// The helicity of each leg in a configuration.
pub fn helicities(description: &Description, configuration: usize) -> Vec<i8> {
    let mut helicities: Vec<i8> = states(description, configuration)
        .map(|(particle, state)| particle.helicities()[state])
        .collect();
    helicities.reverse();
    helicities
}

pub fn label(description: &Description, configuration: usize, basis: Basis) -> String {
    let mut characters = Vec::new();
    for (leg, (particle, state)) in (0..description.legs.len())
        .rev()
        .zip(states(description, configuration))
    {
        let is_linear =
            basis == Basis::Linear && particle.spin == Spin::Vector && is_rotated(description, leg);
        if is_linear {
            characters.push(['1', '2', '3'][state]);
        } else if !particle.is_spectator() {
            characters.push(['-', '0', '+'][(particle.helicities()[state] + 1) as usize]);
        }
    }
    characters.into_iter().rev().collect()
}

/// Whether the kernel's states of a leg are not its helicities.
fn is_rotated(description: &Description, leg: usize) -> bool {
    let particle = description.leg(leg);
    if description.polarised >> leg & 1 == 1 {
        return false;
    }
    particle.spin == Spin::Vector
        || (particle.spin == Spin::Fermion
            && particle.massive
            && (leg >= 2 || !description.aligned_beams))
}

impl SpinTable {
    pub fn new(description: &Arc<Description>) -> Self {
        let count: usize = description
            .external()
            .map(|particle| particle.helicities().len())
            .product();
        let (mut alive, mut rotations, mut stride) =
            (description.configurations.to_vec(), Vec::new(), count);
        for (leg, states) in description
            .external()
            .map(|particle| particle.helicities().len())
            .enumerate()
        {
            stride /= states;
            if is_rotated(description, leg) {
                let firsts: BTreeSet<usize> = alive
                    .iter()
                    .map(|k| k - k / stride % states * stride)
                    .collect();
                let groups: Vec<Vec<usize>> = firsts
                    .iter()
                    .map(|first| (0..states).map(|state| first + state * stride).collect())
                    .collect();
                alive = groups.concat();
                rotations.push((leg, groups));
            }
        }
        alive.sort_unstable();
        // The kernel writes its own configurations in place. Those that only a rotation fills come after them.
        let written: BTreeSet<usize> = description.configurations.iter().copied().collect();
        let added = alive.iter().filter(|k| !written.contains(k));
        let mut places = vec![0; count];
        description
            .configurations
            .iter()
            .chain(added)
            .enumerate()
            .for_each(|(at, k)| places[*k] = at * description.flows.len());
        let outputs = vec![Column::ZERO; 2 + 2 * description.flows.len() * alive.len()];
        Self {
            description: description.clone(),
            outputs,
            places,
            rotations,
            alive,
            scale: Column::ZERO,
            squares: vec![Column::ZERO; count],
        }
    }

    pub fn fill(
        &mut self,
        evaluator: &mut Evaluator,
        momenta: &[Momenta],
        count: usize,
        basis: Basis,
    ) {
        let (description, flows) = (&*self.description, self.description.flows.len());
        let (written, added) = self
            .outputs
            .split_at_mut(2 + 2 * flows * description.configurations.len());
        evaluator.outputs(momenta, count, written);
        added.fill(Column::ZERO);
        let (photons, norm) = (
            Evaluator::photon_factor(&evaluator.physics),
            &self.outputs[1],
        );
        self.scale = lanewise!(|i| photons * norm[i]);
        let amplitudes = self.outputs[2..].as_chunks_mut().0;
        for (leg, groups) in &self.rotations {
            // Outgoing wave functions are conjugated.
            let (conjugation, places) = (if *leg < 2 { 1.0 } else { -1.0 }, &self.places);
            let groups = groups.iter().flat_map(|group| {
                (0..flows).map(move |flow| {
                    [0, 1, group.len() - 1].map(|state| places[group[state]] + flow)
                })
            });
            match description.leg(*leg).spin {
                Spin::Fermion => rotate_spinor(
                    amplitudes,
                    groups,
                    &momenta[*leg],
                    evaluator.physics.signed_mass(description.leg(*leg)),
                    conjugation,
                ),
                _ if basis == Basis::Helicity => rotate_vector(amplitudes, groups, conjugation),
                _ => {}
            }
        }
        for k in &self.alive {
            let (square, amplitudes) = (&mut self.squares[*k], &amplitudes[self.places[*k]..]);
            *square = Column::ZERO;
            for (a, b) in (0..flows).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                let factor =
                    description.colour_matrix[a * flows + b] * if a == b { 1.0 } else { 2.0 };
                let (a, b, scale) = (&amplitudes[a], &amplitudes[b], &self.scale);
                accumulate!(*square, |i| {
                    factor * scale[i] * (a[0][i] * b[0][i] + a[1][i] * b[1][i])
                });
            }
        }
    }

    /// The amplitude of each colour flow, in a configuration that is alive.
    pub fn flows(
        &self,
        configuration: usize,
        lane: usize,
    ) -> impl Iterator<Item = Complex64> + Clone {
        let (amplitudes, root) = (
            &self.outputs[2..].as_chunks().0[self.places[configuration]..],
            self.scale[lane].sqrt(),
        );
        amplitudes[..self.description.flows.len()]
            .iter()
            .map(move |[re, im]| Complex64::new(re[lane], im[lane]) * root)
    }

    /// The weight that the beam polarisations give to each configuration.
    pub fn beam_weights(&self, polarisation: [f64; 2]) -> Vec<f64> {
        let weight = |configuration: usize| {
            let beams =
                states(&self.description, configuration).skip(self.description.legs.len() - 2);
            beams
                .zip([1, 0])
                .map(|((_, state), beam)| state_weight(polarisation[beam], state))
                .product()
        };
        (0..self.squares.len()).map(weight).collect()
    }
}

/// Where the first, second and last state of a leg stand, with the states of the other legs fixed.
type Group = [usize; 3];

/// u(+) = a u₊ + b u₋ and u(-) = a u₋ - b* u₊, with (a, b) ∝ ((E + |p|)(|p| + pz), m (px + i py)).
fn rotate_spinor(
    amplitudes: &mut [Complexes],
    groups: impl Iterator<Item = Group>,
    p: &Momenta,
    mass: f64,
    conjugation: f64,
) {
    let [a, b_re, b_im] = columns!(|i| {
        let p = lane(p, i);
        let (size, pt_squared) = (dot3(p, p).sqrt(), p[1] * p[1] + p[2] * p[2]);
        let a = (p[0] + size)
            * if p[3] < 0.0 {
                pt_squared / (size - p[3])
            } else {
                size + p[3]
            };
        let length = (a * a + mass * mass * pt_squared).sqrt();
        [
            a / length,
            mass * p[1] / length,
            conjugation * mass * p[2] / length,
        ]
    });
    for [down, up, _] in groups {
        mix(
            amplitudes,
            [down, up],
            #[inline(always)]
            |i, down, up| {
                let b = Complex64::new(b_re[i], b_im[i]);
                (down * a[i] - b.conj() * up, up * a[i] + b * down)
            },
        );
    }
}

/// ε(±) = (∓ε₁ - i ε₂) / √2 and ε(0) = ε₃.
fn rotate_vector(
    amplitudes: &mut [Complexes],
    groups: impl Iterator<Item = Group>,
    conjugation: f64,
) {
    for [first, second, last] in groups {
        mix(
            amplitudes,
            [first, second],
            #[inline(always)]
            |_, first, second| {
                let turned = Complex64::new(second.im, -second.re) * conjugation;
                (
                    (turned + first) * FRAC_1_SQRT_2,
                    (turned - first) * FRAC_1_SQRT_2,
                )
            },
        );
        amplitudes.swap(second, last);
    }
}

#[inline(always)]
fn mix(
    amplitudes: &mut [Complexes],
    places: [usize; 2],
    rule: impl Fn(usize, Complex64, Complex64) -> (Complex64, Complex64),
) {
    let [a, b] = amplitudes
        .get_disjoint_mut(places)
        .expect("two states have two places");
    // As arguments, the two are known not to overlap, which the loop needs to vectorise.
    #[inline(always)]
    fn in_place(
        a: &mut Complexes,
        b: &mut Complexes,
        rule: impl Fn(usize, Complex64, Complex64) -> (Complex64, Complex64),
    ) {
        for i in 0..WIDTH {
            let (x, y) = rule(
                i,
                Complex64::new(a[0][i], a[1][i]),
                Complex64::new(b[0][i], b[1][i]),
            );
            (a[0][i], a[1][i], b[0][i], b[1][i]) = (x.re, x.im, y.re, y.im);
        }
    }
    vectorised(
        #[inline(always)]
        || in_place(a, b, rule),
    );
}
