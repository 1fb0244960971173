//! `propagators.py`. As in MadGraph, a propagator is i times its numerator over its denominator.
//!
//! The numerator is a vertex of two particles. Most denominators are a power of the usual D = q² - m² + i m Γ, which
//! the kernel has with all its digits and in each width scheme. Any other is a function of q², like a form factor.

use super::algebra::Algebra;
use super::lorentz::{spinors, sums};
use super::objects::{Class, Field, Objects, Reference, Result};
use super::particles::Particles;
use super::python::Expression;
use super::tensor::{self, OwnLine, Problem, Scalars};
use crate::model::{Coupling, Custom, Model, Monomial, Particle};
use amp_process::Propagation;
use amp_process::formula::{Given, Step};
use num_complex::Complex64;
use std::sync::Arc;

pub const PROPAGATOR: Class = Class {
    name: "Propagator",
    fields: &["name", "numerator", "denominator"],
};

/// q², m and Γ at which a denominator is compared with D.
const TRIALS: [[f64; 3]; 4] = [
    [7.3, 1.9, 0.7],
    [-2.9, 0.6, 1.3],
    [1.7e7, 83.0, 2.3],
    [-4.1e-3, 0.031, 0.017],
];
const MAX_POWER: i32 = 4;
const ROUNDING: f64 = 1e-12;

fn scalars(algebra: &mut Algebra, line: OwnLine) -> Scalars<'_> {
    Scalars {
        algebra,
        particles: 2,
        form_factors: Vec::new(),
        line: Some(line),
    }
}

/// The number c and the power n, if a denominator is c Dⁿ.
fn as_power(
    denominator: &Expression,
    particle: &Particle,
    algebra: &mut Algebra,
) -> Option<(Coupling, i32)> {
    let mut values = Vec::new();
    for [square, mass, width] in TRIALS {
        let mass = if particle.massive { mass } else { 0.0 };
        let usual = Complex64::new(square - mass * mass, mass * width);
        let [square, mass, width] = [square, mass, width].map(|own| algebra.steps.number(own));
        let line = OwnLine {
            spin: particle.spin,
            mass,
            width,
            square,
        };
        let value = tensor::function(denominator, &spinors, scalars(algebra, line)).ok()?;
        let step = algebra.steps.of_coupling(&value);
        values.push((algebra.steps.constant(step)?, usual));
    }
    (0..=MAX_POWER).find_map(|power| {
        let ratio = |(value, usual): &(Complex64, Complex64)| value / usual.powi(power);
        let first = ratio(&values[0]);
        let is_same = |own| (ratio(own) / first - 1.0).norm() < ROUNDING;
        let number = || {
            Coupling::sum(
                [first.re, first.im]
                    .into_iter()
                    .zip([1.0.into(), Coupling::I])
                    .filter(|(part, _)| part.abs() > ROUNDING * first.norm())
                    .map(|(part, unit)| unit * part),
            )
        };
        values.iter().all(is_same).then(|| (number(), power))
    })
}

/// `field` is the `propagator` of a particle. Of a list, the first is for unitary gauge.
fn custom(
    field: Field,
    file: &Result<Objects>,
    particle: &Particle,
    line: OwnLine,
    algebra: &mut Algebra,
) -> std::result::Result<(Custom, Propagation), Problem> {
    let known = file.as_ref().map_err(String::clone)?;
    let first = field.items().into_iter().next().unwrap_or(field);
    let object = &known.all[known.find(first)?.position];
    let denominator = object
        .optional("denominator")
        .map(Field::formula)
        .transpose()?;
    let (divisor, power, propagation) = match &denominator {
        None => (1.0.into(), 1, Propagation::Custom),
        Some(formula) => match as_power(formula, particle, algebra) {
            Some((number, 1)) => (number, 1, Propagation::Custom),
            Some((number, power)) => (number, power, Propagation::Auxiliary),
            None => {
                let whole = tensor::function(formula, &spinors, scalars(algebra, line))?;
                (whole, 0, Propagation::Custom)
            }
        },
    };
    if divisor.is_zero() {
        return Err("its denominator is zero".into());
    }
    let formula = object.field("numerator")?.formula()?;
    let mut numerator: Vec<(Coupling, Vec<(f64, Monomial)>)> = Vec::new();
    for (order, products) in sums(&formula, &[particle.spin; 2], scalars(algebra, line))? {
        if order != [0, 1] {
            return Err(
                "the index 1 must be the row of its Dirac matrices, and 2 their column".into(),
            );
        }
        for (factor, monomial) in products {
            let factor = factor / divisor.clone();
            if algebra.runs_with_momenta(&factor) {
                return Err("it has `aS` inside a function of its momentum".into());
            }
            match numerator
                .iter_mut()
                .find(|(first, _)| first.is_like(&factor))
            {
                Some((first, terms)) => terms.push((factor.number / first.number, monomial)),
                None => numerator.push((factor, vec![(1.0, monomial)])),
            }
        }
    }
    Ok((Custom { numerator, power }, propagation))
}

/// Gives the model those that its particles name. One that cannot be read refuses its particle.
pub fn read(
    model: &mut Model,
    objects: &Objects,
    particles: &Particles,
    file: &Result<Objects>,
    algebra: &mut Algebra,
) {
    for (position, object) in objects.all.iter().enumerate() {
        let is_anti = false;
        let id = particles.id(model, Reference { position, is_anti });
        let (Some(field), Some(id)) = (object.optional("propagator"), id) else {
            continue;
        };
        let (particle, mut poles) = (&model[id], particles.poles.iter());
        let pole = poles
            .position(|pole| pole.species == particle.species)
            .expect("each species has one");
        let [width, square] = [Given::LineWidth(pole), Given::Square(1)]
            .map(|own| algebra.steps.add(Step::Given(own)));
        let line = OwnLine {
            spin: particle.spin,
            mass: particles.poles[pole].mass.step,
            width,
            square,
        };
        let both = [id, particle.anti];
        match custom(field, file, particle, line, algebra) {
            Ok((custom, propagation)) => {
                let custom = Arc::new(custom);
                for id in both {
                    model.particles[id].propagation = propagation;
                    model.propagators.insert(id, custom.clone());
                }
            }
            Err(Problem::Broken(cause) | Problem::Unsupported(cause)) => {
                for id in both {
                    let refusal = format!("a custom propagator that cannot be read ({cause})");
                    model.refusals.entry(id).or_insert(refusal);
                }
            }
        }
    }
}
