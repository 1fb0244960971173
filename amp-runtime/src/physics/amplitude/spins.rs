//! Turns a kernel's amplitudes, which are in the sparsest spin basis, into helicity amplitudes.
//!
//! An amplitude is linear in each leg's wave function, so a change of basis is one small unitary matrix for each leg:
//! from light-cone spinors to those of helicity, and from real polarisation vectors to circular ones. An outgoing leg has
//! the conjugate matrix. A configuration is a number whose digits are the states of the legs, the first leg's highest.

use super::evaluator::state_weight;
use super::{Basis, Evaluator};
use crate::lanes::{Column, WIDTH, columns, lanewise, vectorised};
use crate::physics::kernel::Amplitudes;
use crate::physics::kinematics::{Momenta, dot3, lane};
use crate::physics::parameters::Physics;
use amp_process::{Description, FIRST_FINAL, Particle, Spin, members};
use num_complex::Complex64;
use std::collections::BTreeSet;
use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

/// Real and imaginary parts.
type Complexes = [Column; 2];

/// The change of one leg's basis.
#[derive(Clone)]
struct Rotation {
    leg: usize,
    /// Each holds the configurations that differ in that leg alone.
    groups: Vec<Vec<usize>>,
}

/// Where the amplitudes stand for the states of one leg, with the states of the other legs fixed.
struct Group {
    first: usize,
    second: usize,
    /// The third of a massive vector, or else the second.
    last: usize,
}

/// The amplitudes of every spin configuration and colour flow, for a column of points.
#[derive(Clone)]
pub struct SpinTable {
    description: Arc<Description>,
    amplitudes: Vec<Complexes>,
    /// Where the amplitudes of each configuration begin.
    places: Vec<usize>,
    rotations: Vec<Rotation>,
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
    description.external().rev().map(move |particle| {
        let state = configuration % particle.helicities().len();
        configuration /= particle.helicities().len();
        (particle, state)
    })
}

/// The helicities in a configuration, in the order of the process line.
pub fn helicities(description: &Description, configuration: usize) -> Vec<i8> {
    let mut helicities: Vec<i8> = states(description, configuration)
        .map(|(particle, state)| particle.helicities()[state])
        .collect();
    helicities.reverse();
    helicities
}

pub fn label(description: &Description, configuration: usize, basis: Basis) -> String {
    let mut states = Vec::from_iter(states(description, configuration));
    states.reverse();
    let character = |(leg, (particle, state)): (usize, (&Particle, usize))| {
        if basis == Basis::Linear && particle.spin == Spin::Vector && is_rotated(description, leg) {
            ['1', '2', '3'][state]
        } else {
            ['<', '-', '0', '+', '>'][(particle.helicities()[state] + 2) as usize]
        }
    };
    let legs = members(description.topology.legs.all());
    legs.zip(states).map(character).collect()
}

/// Whether the kernel's states of a leg are not its helicities.
fn is_rotated(description: &Description, leg: usize) -> bool {
    let particle = description.leg(leg);
    if description.amplitudes.polarised >> leg & 1 == 1 {
        return false;
    }
    particle.spin == Spin::Vector
        || (particle.spin == Spin::Fermion
            && particle.massive
            && (leg >= FIRST_FINAL || !description.amplitudes.aligned_beams))
}

impl SpinTable {
    pub fn new(description: &Arc<Description>) -> Self {
        let count: usize = description
            .external()
            .map(|particle| particle.helicities().len())
            .product();
        let mut alive = description.amplitudes.configurations.to_vec();
        let mut rotations = Vec::new();
        // What one step in the state of a leg adds to a configuration.
        let mut stride = count;
        for (leg, particle) in description.numbered() {
            let states = particle.helicities().len();
            stride /= states;
            if is_rotated(description, leg) {
                let with_first_state = |k: &usize| k - k / stride % states * stride;
                let with_each_state =
                    |first: usize| (0..states).map(|state| first + state * stride).collect();
                let firsts: BTreeSet<usize> = alive.iter().map(with_first_state).collect();
                let groups: Vec<Vec<usize>> = firsts.into_iter().map(with_each_state).collect();
                alive = groups.concat();
                rotations.push(Rotation { leg, groups });
            }
        }
        alive.sort_unstable();

        // The kernel writes its own configurations in place. Those that only a rotation fills come after them.
        let written: BTreeSet<usize> = description
            .amplitudes
            .configurations
            .iter()
            .copied()
            .collect();
        let added = alive.iter().filter(|k| !written.contains(k));
        let flows = description.amplitudes.flows.len();
        let mut places = vec![0; count];
        for (at, k) in description
            .amplitudes
            .configurations
            .iter()
            .chain(added)
            .enumerate()
        {
            places[*k] = at * flows;
        }

        Self {
            description: description.clone(),
            amplitudes: vec![[Column::ZERO; 2]; flows * alive.len()],
            places,
            rotations,
            alive,
            scale: Column::ZERO,
            squares: vec![Column::ZERO; count],
        }
    }

    /// Gives the averaged square.
    pub fn fill(
        &mut self,
        evaluator: &mut Evaluator,
        momenta: &[Momenta],
        count: usize,
        basis: Basis,
    ) -> Column {
        let kernel = &self.description.amplitudes;
        let (written, added) = self
            .amplitudes
            .split_at_mut(kernel.flows.len() * kernel.configurations.len());
        let mut norm = Column::ZERO;
        let room = Amplitudes {
            norm: &mut norm,
            parts: written.as_flattened_mut(),
        };
        let square = evaluator.amplitudes(momenta, count, room);
        added.fill([Column::ZERO; 2]);
        let photons = Evaluator::photon_factor(&evaluator.physics);
        self.scale = lanewise!(|i| photons * norm[i]);
        self.rotate(&evaluator.physics, momenta, basis);
        self.sum_colours();
        square
    }

    fn rotate(&mut self, physics: &Physics, momenta: &[Momenta], basis: Basis) {
        let amplitudes = &mut self.amplitudes;
        let (places, flows) = (&self.places, self.description.amplitudes.flows.len());
        for Rotation { leg, groups } in &self.rotations {
            let particle = self.description.leg(*leg);
            let conjugation = if *leg < FIRST_FINAL { 1.0 } else { -1.0 };
            let groups = groups.iter().flat_map(|states| {
                (0..flows).map(move |flow| Group {
                    first: places[states[0]] + flow,
                    second: places[states[1]] + flow,
                    last: places[states[states.len() - 1]] + flow,
                })
            });
            if particle.spin == Spin::Fermion {
                let mass = physics.signed_mass(particle);
                rotate_spinor(amplitudes, groups, &momenta[*leg], mass, conjugation);
            } else if basis == Basis::Helicity {
                rotate_vector(amplitudes, groups, conjugation);
            }
        }
    }

    fn sum_colours(&mut self) {
        let (scale, colour) = (&self.scale, &self.description.amplitudes);
        for k in &self.alive {
            let amplitudes = &self.amplitudes[self.places[*k]..][..colour.flows.len()];
            let sum = colour_sum(&colour.colour_matrix, amplitudes);
            self.squares[*k] = lanewise!(|i| scale[i] * sum[i]);
        }
    }

    /// The amplitude of each colour flow, in a configuration that is alive.
    pub fn flows(
        &self,
        configuration: usize,
        lane: usize,
    ) -> impl Iterator<Item = Complex64> + Clone {
        let root = self.scale[lane].sqrt();
        self.amplitudes[self.places[configuration]..][..self.description.amplitudes.flows.len()]
            .iter()
            .map(move |[re, im]| Complex64::new(re[lane], im[lane]) * root)
    }

    /// The weight that the beam polarisations give to each configuration.
    pub fn beam_weights(&self, polarisation: [f64; 2]) -> Vec<f64> {
        let weight = |configuration: usize| {
            let legs = &self.description.topology.legs;
            let incoming = states(&self.description, configuration).skip(legs.finals().len());
            incoming
                .zip(polarisation[..legs.incoming().len()].iter().rev())
                .map(|((_, state), degree)| state_weight(*degree, state))
                .product()
        };
        (0..self.squares.len()).map(weight).collect()
    }
}

/// Σ C_ab Re(A_a A_b*) over the flows a and b, where C is symmetric.
fn colour_sum(matrix: &[f64], amplitudes: &[Complexes]) -> Column {
    /// The lanes whose sums stay in registers.
    const TILE: usize = 16;
    vectorised(
        #[inline(always)]
        move || {
            let mut sum = Column::ZERO;
            for (tile, sum) in sum.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
                for (a, row) in matrix.chunks(amplitudes.len()).enumerate() {
                    // Half of the diagonal, and all before it.
                    let mut partner = [[0.0; TILE]; 2];
                    for (b, (entry, other)) in row[..=a].iter().zip(amplitudes).enumerate() {
                        let factor = if a == b { 0.5 * entry } else { *entry };
                        for part in 0..2 {
                            let other = &other[part].as_chunks::<TILE>().0[tile];
                            for i in 0..TILE {
                                partner[part][i] += factor * other[i];
                            }
                        }
                    }
                    for part in 0..2 {
                        let own = &amplitudes[a][part].as_chunks::<TILE>().0[tile];
                        for i in 0..TILE {
                            sum[i] += 2.0 * own[i] * partner[part][i];
                        }
                    }
                }
            }
            sum
        },
    )
}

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
        let [energy, px, py, pz] = p;
        let size = dot3(p, p).sqrt();
        let pt_squared = px * px + py * py;
        // |p| + pz, which must not cancel for a leg that runs backwards.
        let forward = if pz < 0.0 {
            pt_squared / (size - pz)
        } else {
            size + pz
        };
        let a = (energy + size) * forward;
        let length = (a * a + mass * mass * pt_squared).sqrt();
        [
            a / length,
            mass * px / length,
            conjugation * mass * py / length,
        ]
    });
    for group in groups {
        mix(
            amplitudes,
            [group.first, group.second],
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
    for Group {
        first,
        second,
        last,
    } in groups
    {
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
        let ([a_re, a_im], [b_re, b_im]) = (a, b);
        for i in 0..WIDTH {
            let (a, b) = rule(
                i,
                Complex64::new(a_re[i], a_im[i]),
                Complex64::new(b_re[i], b_im[i]),
            );
            (a_re[i], a_im[i]) = (a.re, a.im);
            (b_re[i], b_im[i]) = (b.re, b.im);
        }
    }
    vectorised(
        #[inline(always)]
        || in_place(a, b, rule),
    );
}
