//! Refuses a declared model whose Lagrangian is not Hermitian.
//!
//! A term whose antiparticles are another set gets its conjugate added. The others must be their own
//! conjugates, alone or in their sum, and for any parameters. Couplings that are equal can be written in
//! many ways, and derivatives be moved by parts, so L - L† is evaluated at one arbitrary point.

use super::lorentz::Polynomial;
use super::vertex::{sorted, symmetrised};
use super::{Atom, Coupling, Input, Model, ParticleId, Spin};
use crate::errors::Errors;
use num_complex::Complex64;
use std::collections::BTreeMap;
use syn::LitStr;

/// Of L - L†, as a share of its largest term.
const ROUNDING: f64 = 1e-10;

/// L - L† for each set of particles that is its own conjugate.
#[derive(Default)]
pub struct Hermiticity(BTreeMap<Vec<ParticleId>, Difference>);

struct Difference {
    /// Of its last declaration.
    legs: LitStr,
    advice: &'static str,
    /// The terms for each chirality. Bosons have one.
    terms: [Vec<Complex64>; 2],
}

/// A number from 0.25 to 0.75 that has no relation to that of another name.
fn arbitrary(name: &str) -> f64 {
    0.5 + 0.25 * f64::from(crc32fast::hash(name.as_bytes())).sin()
}

/// It keeps sin²θ + cos²θ = 1 and m_W = m_Z cos θ.
fn input(input: &Input) -> Complex64 {
    let (sin, cos) = arbitrary("weak angle").sin_cos();
    Complex64::from(match input {
        Input::SinW => sin,
        Input::CosW => cos,
        Input::CouplingMass(species) if species == "w" => cos * arbitrary("mass z"),
        Input::CouplingMass(species) => arbitrary(&format!("mass {species}")),
        other => arbitrary(&format!("{other:?}")),
    })
}

/// The momenta of the `legs` add up to zero.
fn component(atom: Atom, legs: usize, index: usize) -> f64 {
    let other = |slot: usize| component(Atom::Momentum(slot), legs, index);
    match atom {
        Atom::Momentum(0) => -(1..legs).map(other).sum::<f64>(),
        _ => arbitrary(&format!("{atom:?} {index}")),
    }
}

fn values(polynomial: &Polynomial, legs: usize) -> impl Iterator<Item = Complex64> {
    // The signature of the metric makes no polynomial vanish.
    let dot = move |[a, b]: &[Atom; 2]| {
        let product = |index: usize| component(*a, legs, index) * component(*b, legs, index);
        (0..4).map(product).sum::<f64>()
    };
    let terms = polynomial.0.iter();
    terms
        .map(move |(coupling, dots)| coupling.value(&input) * dots.iter().map(dot).product::<f64>())
}

impl Hermiticity {
    fn terms(
        &mut self,
        legs: &LitStr,
        particles: &[ParticleId],
        advice: &'static str,
    ) -> &mut [Vec<Complex64>; 2] {
        let difference = self.0.entry(sorted(particles)).or_insert(Difference {
            legs: legs.clone(),
            advice,
            terms: Default::default(),
        });
        difference.legs = legs.clone();
        &mut difference.terms
    }

    /// The particles are a fermion, an antifermion and a boson, and the couplings left and right.
    pub fn add_fermions(
        &mut self,
        model: &Model,
        legs: &LitStr,
        particles: [ParticleId; 3],
        couplings: &[Coupling; 2],
    ) {
        if model.conjugates(&particles).is_some() {
            return;
        }
        let advice = match model[particles[2]].spin {
            Spin::Scalar => {
                "`right` must be the complex conjugate of `left`, as in { left: y, right: y } \
                 for a scalar and { left: -i * y, right: i * y } for a pseudoscalar"
            }
            _ => "`left` and `right` must be real",
        };
        let conjugates = model.conjugate_couplings(particles[2], couplings);
        let terms = self.terms(legs, &particles, advice);
        for (terms, (own, conjugate)) in terms.iter_mut().zip(couplings.iter().zip(conjugates)) {
            terms.extend([own.value(&input), -conjugate.value(&input)]);
        }
    }

    pub fn add_bosons(
        &mut self,
        model: &Model,
        legs: &LitStr,
        particles: &[ParticleId],
        term: &Polynomial,
    ) {
        if model.conjugates(particles).is_some() {
            return;
        }
        let advice = "the formula must stay the same when i and each momentum change sign and each \
                      particle changes place with its antiparticle; a derivative is i times a momentum";
        let anti: Vec<ParticleId> = particles.iter().map(|id| model[*id].anti).collect();
        let (own, conjugate) = (
            symmetrised(particles, term),
            symmetrised(&anti, &term.conjugate().scaled(-1.0)),
        );
        let [terms, _] = self.terms(legs, particles, advice);
        terms.extend(values(&own, particles.len()).chain(values(&conjugate, particles.len())));
    }

    pub fn check(self, errors: &mut Errors) {
        let is_left = |terms: &Vec<Complex64>| {
            let largest = terms.iter().map(|term| term.norm()).fold(0.0, f64::max);
            terms.iter().sum::<Complex64>().norm() > ROUNDING * largest
        };
        for Difference {
            legs,
            advice,
            terms,
        } in self.0.into_values()
        {
            if terms.iter().any(is_left) {
                let names = legs.value();
                let message = format!(
                    "the vertex \"{names}\" is not Hermitian. It is its own conjugate, so {advice}"
                );
                errors.at(legs.span(), message);
            }
        }
    }
}
