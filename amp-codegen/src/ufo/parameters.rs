//! `parameters.py`: the external parameters of a card, and the formulas of the others.

use super::algebra::Algebra;
use super::folder::Folder;
use super::objects::{Class, Object, Objects, Result};
use super::restriction::restrict;
use super::steps::{Axis, Steps};
use super::typed::Typed;
use amp_process::formula::{Binary, External, Formulas, Freedom, Named, Step, StepId, Unary};
use rustc_hash::FxHashMap;
use std::f64::consts::PI;

pub const PARAMETER: Class = Class {
    name: "Parameter",
    fields: &[
        "name", "nature", "type", "value", "texname", "lhablock", "lhacode",
    ],
};

fn external(object: &Object) -> Result<External> {
    let codes = object.field("lhacode")?.items().into_iter();
    Ok(External {
        name: object.name()?.to_owned(),
        block: object.field("lhablock")?.text()?.to_lowercase(),
        codes: codes
            .map(|code| code.integer().map(i64::from))
            .collect::<Result<_>>()?,
        default: Some(object.field("value")?.real()?),
        freedom: Freedom::Free,
    })
}

/// The external ones, and the internal ones.
pub fn by_nature<'o, 'a>(objects: &'o Objects<'a>) -> Result<[Vec<&'o Object<'a>>; 2]> {
    let (mut externals, mut internals) = (Vec::new(), Vec::new());
    let mut first_lines = FxHashMap::default();
    for object in &objects.all {
        let (name, nature) = (object.name()?, object.field("nature")?);
        if let Some(first) = first_lines.insert(name, object.line) {
            let message = format!("`{name}` is already declared in line {first}");
            return Err(object.file.at(object.line, message));
        }
        match nature.text()? {
            "external" => externals.push(object),
            "internal" => internals.push(object),
            _ => return Err(nature.fail("expected 'external' or 'internal'")),
        }
    }
    Ok([externals, internals])
}

/// Gives the formulas without their steps and poles, and the algebra that has the steps so far.
/// `is_pole` says whether a parameter is a mass or a width.
pub fn read(
    folder: &Folder,
    objects: &Objects,
    library: &Objects,
    is_pole: impl Fn(&str) -> bool,
) -> Result<(Formulas, Algebra)> {
    let [externals, internals] = by_nature(objects)?;
    let mut externals: Vec<External> =
        externals.into_iter().map(external).collect::<Result<_>>()?;
    let values = match &folder.restriction {
        Some((_, card)) => restrict(&mut externals, card, &is_pole)?,
        None => externals.iter().filter_map(|own| own.default).collect(),
    };
    let mut algebra = Algebra::new(Steps::new(values), library)?;
    // The earliest models use this one without declaring it.
    let zero = algebra.steps.number(0.0);
    algebra.parameters.insert("ZERO".into(), Typed::float(zero));
    for (at, external) in externals.iter().enumerate() {
        let step = external_step(&mut algebra.steps, at, external);
        algebra
            .parameters
            .insert(external.name.clone(), Typed::float(step));
    }

    let mut formulas = Formulas {
        model: folder
            .path
            .file_name()
            .unwrap_or_default()
            .display()
            .to_string(),
        restriction: folder.restriction.as_ref().map(|(name, _)| name.clone()),
        externals,
        default_cards: folder.default_cards()?,
        ..Formulas::default()
    };
    for object in internals {
        let name = object.name()?.to_owned();
        let Typed {
            mut step,
            is_complex,
        } = algebra.read(object.field("value")?)?;
        let is_complex = is_complex && !is_real(object)?;
        let steps = &mut algebra.steps;
        if is_real(object)? && steps.axis(step) != Axis::Real {
            let name = name.clone();
            formulas.presumed_real.push(Named { name, step });
            step = steps.unary(Unary::Re, step);
        }
        let value = steps.value(step);
        let is_special = value == 0.0.into() || (value == 1.0.into() && !is_pole(&name));
        if is_special && folder.restriction.is_some() {
            step = steps.number(value);
        }
        algebra
            .parameters
            .insert(name.clone(), Typed { step, is_complex });
        formulas.internals.push(name);
    }
    formulas.alpha_inv = alpha_inv(&mut algebra);
    formulas.alpha_s = algebra.parameters.get("aS").map(|own| own.step);
    Ok((formulas, algebra))
}

fn is_real(object: &Object) -> Result<bool> {
    let field = object.field("type")?;
    match field.text()? {
        "real" => Ok(true),
        "complex" => Ok(false),
        _ => Err(field.fail("expected 'real' or 'complex'")),
    }
}

fn external_step(steps: &mut Steps, at: usize, external: &External) -> StepId {
    match external.freedom {
        Freedom::Free => steps.add(Step::External(at)),
        Freedom::Fixed => steps.number(external.default.unwrap_or_default()),
        Freedom::Tied { leader, sign } => {
            let (sign, leader) = (steps.number(sign), steps.add(Step::External(leader)));
            steps.binary(Binary::Multiply, sign, leader)
        }
    }
}

/// 1/α = 4π / e², by the names that FeynRules has for the two.
fn alpha_inv(
    Algebra {
        steps, parameters, ..
    }: &mut Algebra,
) -> Option<StepId> {
    let Some(charge) = parameters.get("ee") else {
        return parameters.get("aEWM1").map(|own| own.step);
    };
    let (four_pi, square) = (
        steps.number(4.0 * PI),
        steps.binary(Binary::Multiply, charge.step, charge.step),
    );
    Some(steps.binary(Binary::Divide, four_pi, square))
}
