//! Propagators, each with its own factor i and that of the vertex before it.
//!
//! With q the momentum that flows towards the legs of the current, and D = q² - M²:
//!
//! | Spin | Current J becomes |
//! |---|---|
//! | 0 | -J / D |
//! | 1/2, a row | -J (q̸ + m) / D |
//! | 1/2, a column | (q̸ - m) J / D |
//! | 1 | (J - q (q·J) / M²) / D in unitary gauge, and J / D without a mass |
//! | 2 | -B J / D, with the [`Projector`] B |
//!
//! A UFO model's own numerator N makes it -N J / Dⁿ.
//!
//! The colourless part of an octet has a further -1/3, and each field the square of its normalisation.

use super::general::GeneralVertex;
use super::kinematics::Kinematics;
use super::tensor::Projector;
use super::weyl::{self, Side, Wave};
use crate::colour::COLOURS;
use crate::currents::Current;
use crate::diagrams::Line;
use crate::model::{Chirality, Coupling, Custom, Input, Spin};
use crate::scalar::{Complex, Graph, Real};

/// Each factor has the denominator in it.
pub enum Propagator {
    Scalar(Complex),
    Vector {
        metric: Complex,
        longitudinal: Complex,
        momentum: Wave,
    },
    Fermion {
        side: Side,
        momentum: Wave,
        mass: Complex,
        /// What multiplies the mass in that.
        per_mass: Complex,
    },
    Tensor(Complex, Projector),
    /// The terms of the numerator.
    Custom(Vec<(Complex, GeneralVertex)>),
}

impl Propagator {
    /// That of a current, times a further coupling.
    pub fn new(kinematics: &mut Kinematics, current: &Current, coupling: Coupling) -> Self {
        let (line, model) = (current.line, kinematics.externals.model);
        let particle = &model[line.particle];
        let colour = if current.abelian { -1.0 / COLOURS } else { 1.0 };
        let form_factor = current.form_factor.clone().unwrap_or(1.0.into());
        let residue = coupling * particle.normalisation.pow(2) * colour * form_factor;
        if let Some(custom) = model.propagators.get(&line.particle) {
            return Self::custom(kinematics, line, custom, &residue);
        }
        let inverse = kinematics.inverse_denominator(line);
        let momentum = kinematics.line_momentum(line.legs);
        let pole = kinematics.pole(line);
        let mass = if kinematics.has_width(line) {
            Input::CouplingMass
        } else {
            Input::Mass
        };
        let mass = kinematics.input(line, mass);

        let mut over_denominator = |numerator: Coupling| {
            let numerator = kinematics.coupling(&(residue.clone() * numerator));
            kinematics.graph.complex_mul(numerator, inverse)
        };
        match particle.spin {
            Spin::Scalar => Self::Scalar(over_denominator((-1.0).into())),
            Spin::Vector => Self::Vector {
                longitudinal: if particle.massive {
                    over_denominator(-pole.pow(-1))
                } else {
                    Complex::ZERO
                },
                // An amputated vector is kept at half its size.
                metric: over_denominator(2.0.into()),
                momentum,
            },
            // An amputated tensor is kept at a quarter of its size, and the projector doubles it.
            Spin::Tensor => Self::Tensor(
                over_denominator((-2.0).into()),
                Projector {
                    momentum,
                    inverse_pole: particle.massive.then(|| kinematics.coupling(&pole.pow(-1))),
                },
            ),
            Spin::Fermion => {
                let side = Side::of(particle);
                let sign = if side == Side::Row { -1.0 } else { 1.0 };
                let (slash, mass) = (over_denominator(sign.into()), over_denominator(-mass));
                let momentum = weyl::scaled(&mut kinematics.graph, slash, momentum);
                Self::Fermion {
                    side,
                    momentum,
                    mass,
                    per_mass: if side == Side::Row { slash } else { -slash },
                }
            }
        }
    }

    /// Gives the numerator of a fermion this mass, √q², so that it is the sum over the states of a real particle.
    pub fn put_on_shell(&mut self, graph: &mut Graph, actual: Real) {
        if let Self::Fermion { mass, per_mass, .. } = self {
            *mass = graph.complex_mul(*per_mass, actual.into());
        }
    }

    fn custom(
        kinematics: &mut Kinematics,
        line: Line,
        custom: &Custom,
        residue: &Coupling,
    ) -> Self {
        let particle = &kinematics.externals.model[line.particle];
        let legs = match particle.spin {
            Spin::Fermion if Side::of(particle) == Side::Column => [0, line.legs],
            _ => [line.legs, 0],
        };
        // Each Lorentz index is halved in the amputated current, and again in what a vertex gives.
        let size = match particle.spin {
            Spin::Scalar | Spin::Fermion => 1.0,
            Spin::Vector => 4.0,
            Spin::Tensor => 16.0,
        };
        let inverse = kinematics.inverse_denominator(line);
        let term = |(coupling, structure): &(Coupling, Vec<_>)| {
            let coupling = coupling.with_sets(|_| vec![line.legs]) * residue.clone() * -size;
            let numerator = kinematics.coupling(&coupling);
            let mut factor = kinematics.unless_vetoed(line, numerator);
            for _ in 0..custom.power {
                factor = kinematics.graph.complex_mul(factor, inverse);
            }
            (
                factor,
                GeneralVertex::new(kinematics, structure, &legs, &[particle.spin; 2]),
            )
        };
        Self::Custom(custom.numerator.iter().map(term).collect())
    }

    /// `divergence` is q·J of a vector, where that is known with no cancellation.
    pub fn apply(&self, graph: &mut Graph, rows: &mut [Wave], divergence: Option<Complex>) {
        let wave = rows[0];
        rows[0] = match *self {
            Self::Custom(ref terms) => {
                let current = rows.to_vec();
                rows.fill(weyl::ZERO);
                for (factor, numerator) in terms {
                    let mut term = vec![weyl::ZERO; rows.len()];
                    numerator.add(graph, &mut term, &[&current, &current]);
                    for (sum, row) in rows.iter_mut().zip(term) {
                        weyl::add_scaled(graph, sum, *factor, row);
                    }
                }
                return;
            }
            Self::Tensor(factor, ref projector) => {
                let projected = projector.apply(graph, rows);
                return rows
                    .copy_from_slice(&projected.map(|row| weyl::scaled(graph, factor, row)));
            }
            Self::Scalar(factor) => weyl::scaled(graph, factor, wave),
            Self::Vector {
                metric,
                longitudinal,
                momentum,
            } => {
                let divergence = divergence.unwrap_or_else(|| {
                    graph.complex_dot(Complex::ZERO, weyl::minkowski(momentum, wave))
                });
                let along = graph.complex_mul(longitudinal, divergence);
                let mut sum = weyl::scaled(graph, metric, wave);
                weyl::add_scaled(graph, &mut sum, along, momentum);
                sum
            }
            Self::Fermion {
                side,
                momentum,
                mass,
                ..
            } => {
                let mut sum = weyl::ZERO;
                for chirality in [Chirality::Left, Chirality::Right] {
                    weyl::add_slashed(graph, &mut sum, side, chirality, momentum, wave);
                }
                weyl::add_scaled(graph, &mut sum, mass, wave);
                sum
            }
        };
    }
}
