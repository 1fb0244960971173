//! The complex-mass scheme (Denner, Dittmaier, Roth and Wieders, hep-ph/0505042), with MadGraph's choices.
//!
//! Each unstable particle has μ² = m² - i m Γ in all formulas but those of masses and widths. A Yukawa mass is
//! the μ of its fermion. Where the W mass follows from G_F, the complex G_F follows from μ_W instead:
//!
//! G_F = π α μ_Z² / (√2 μ_W² (μ_Z² - μ_W²))

use super::algebra::Algebra;
use super::objects::{Objects, Result};
use super::parameters::by_nature;
use super::steps::{Follows, Steps};
use super::typed::Typed;
use crate::model::Model;
use amp_process::formula::Binary::{Add, Divide, Less, Multiply, Subtract};
use amp_process::formula::{Formulas, Freedom, Given, Pole, Step, StepId, Unary, W, Z};
use std::f64::consts::{PI, SQRT_2};

/// Of G_F, as it is given and as the masses have it.
const ROUNDING: f64 = 1e-10;

fn fermi_constant(steps: &mut Steps, alpha_inv: StepId, masses: [StepId; 2]) -> StepId {
    let [w, z] = masses.map(|mass| steps.binary(Multiply, mass, mass));
    let (number, gap) = (steps.number(PI / SQRT_2), steps.binary(Subtract, z, w));
    let above = steps.binary(Multiply, number, z);
    let quotient = |so_far, below| steps.binary(Divide, so_far, below);
    [alpha_inv, w, gap].into_iter().fold(above, quotient)
}

/// The position of G_F, if the W mass follows from it by the formula above.
pub fn fermi(formulas: &Formulas, steps: &mut Steps) -> Option<usize> {
    let (w, z) = (formulas.pole(W)?.mass.step, formulas.pole(Z)?.mass.step);
    let alpha_inv = formulas.alpha_inv?;
    let (all, others) = (
        formulas.externals_in(&[w]),
        formulas.externals_in(&[z, alpha_inv]),
    );
    let [&at] = Vec::from_iter(all.difference(&others))[..] else {
        return None;
    };
    let given = steps.add(Step::External(at));
    let implied = fermi_constant(steps, alpha_inv, [w, z]);
    let agree = (steps.value(implied) / steps.value(given) - 1.0).norm() < ROUNDING;
    (agree && formulas.externals[at].freedom == Freedom::Free).then_some(at)
}

/// μ, with the sign of m.
fn complex_mass(steps: &mut Steps, at: usize, pole: &Pole) -> Typed {
    let (mass, width) = (pole.mass.step, steps.add(Step::Given(Given::Width(at))));
    let [zero, size] = [steps.number(0.0), steps.unary(Unary::Abs, mass)];
    let [re, im] = [size, width].map(|other| Typed::float(steps.binary(Multiply, size, other)));
    let square = re.with_imaginary(im.unary(Unary::Negate, steps), steps);
    let root = square.unary(Unary::Sqrt, steps);
    let is_negative = Typed::float(steps.binary(Less, mass, zero));
    is_negative.choose(root.unary(Unary::Negate, steps), root, steps)
}

/// Defines the parameters anew. `is_pole` says whether one is a mass or a width.
pub fn redefine(
    model: &Model,
    formulas: &Formulas,
    parameters: &Objects,
    is_pole: impl Fn(&str) -> bool,
    algebra: &mut Algebra,
) -> Result<()> {
    let is_external = |name: &str| formulas.externals.iter().any(|own| own.name == name);
    if let Some(Pole { mass, .. }) = formulas.pole(W)
        && formulas.fermi.is_none()
        && !is_external(&mass.name)
    {
        return Err(format!(
            "the complex-mass scheme needs a W mass that is an input, or follows from G_F, alpha and the Z mass \
             at tree level; {} computes {} otherwise",
            formulas.model, mass.name
        ));
    }
    // Of particles that share a mass, the first gives its width.
    for (at, pole) in formulas.poles.iter().enumerate().rev() {
        let mut particles = model.particles.iter();
        if particles.any(|own| own.pdg == pole.pdg && own.unstable) {
            let mass = complex_mass(&mut algebra.steps, at, pole);
            algebra.parameters.insert(pole.mass.name.clone(), mass);
        }
    }
    for (at, Pole { mass, .. }) in formulas.yukawas() {
        // The runtime makes it the real mass.
        let name = &formulas.externals[at].name;
        let [yukawa, complex] = [name, &mass.name].map(|own| algebra.parameters[own].step);
        if complex != mass.step {
            let shift = algebra.steps.binary(Subtract, complex, mass.step);
            let shifted = Typed::complex(algebra.steps.binary(Add, yukawa, shift));
            algebra.parameters.insert(name.clone(), shifted);
        }
    }
    if let (Some(at), Some(alpha_inv), Some(w), Some(z)) = (
        formulas.fermi,
        formulas.alpha_inv,
        formulas.pole(W),
        formulas.pole(Z),
    ) {
        let masses = [w, z].map(|pole| algebra.parameters[&pole.mass.name].step);
        let fermi = Typed::complex(fermi_constant(&mut algebra.steps, alpha_inv, masses));
        let name = formulas.externals[at].name.clone();
        algebra.parameters.insert(name, fermi);
    }
    let [_, internals] = by_nature(parameters)?;
    for object in internals {
        let (name, value) = (object.name()?, algebra.read(object.field("value")?)?);
        let real = algebra.parameters[name].step;
        // What the restriction has fixed stays so.
        let is_fixed = algebra.steps.constant(real).is_some();
        if algebra.steps.follows(value.step) == Follows::Widths && !is_pole(name) && !is_fixed {
            let complex = Typed::complex(value.step);
            algebra.parameters.insert(name.to_owned(), complex);
        }
    }
    Ok(())
}
