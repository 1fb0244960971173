//! Finds the parameters that the user changed to no effect.

use super::Integrand;
use super::remarks::Remark;
use crate::error::list;
use crate::physics::parameters::{Parameters, in_model};
use crate::runs::setup::Setup;
use amp_process::Ufo;
use amp_process::formula::Formulas;

/// Of the parameters of a UFO model that are changed for the run, or for a further weight, to no effect.
pub fn idle_parameters(
    setup: &Setup,
    other_weights: &[(String, Parameters)],
    integrands: &[Integrand],
) -> Option<Remark> {
    let others = other_weights.iter().map(|(_, parameters)| parameters);
    let all: Vec<&Parameters> = others.chain([&setup.parameters]).collect();
    let models = integrands
        .iter()
        .filter_map(|own| own.evaluator.physics.description.ufo.as_ref());
    let models: Vec<&Ufo> = models.collect();
    // A width that is computed from the decays can depend on any parameter.
    let computes_widths = |parameters: &&Parameters| {
        in_model(parameters, models.first().copied()).is_ok_and(|settled| settled.has_auto_widths())
    };
    if models.is_empty()
        || setup.is_width
        || !setup.decays.is_empty()
        || all.iter().any(computes_widths)
    {
        return None;
    }
    let formulas: Vec<&Formulas> = models.iter().map(|ufo| &*ufo.formulas).collect();
    let mut idle: Vec<String> = all
        .iter()
        .flat_map(|own| own.idle_changes(&formulas))
        .collect();
    idle.sort();
    idle.dedup();
    let text = format!(
        "no diagram depends on {}; a line has new physics only if its bounds let it, as `NP<=1` does",
        list(&idle, "or")
    );
    (!idle.is_empty()).then_some(Remark::Warning(text))
}
