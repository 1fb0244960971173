//! A width as a polynomial in the shifts of some parameters.
//!
//! A total width has the channels that are open near the origin. Each is expanded with fixed widths in its propagators.
//! One that is mostly cascades would then count a change in the decay of a daughter, which its branching ratio does not
//! have. So the little that such a channel adds follows the shorter channels that it holds, in proportion.

use super::cascades::State;
use super::ledger::Part;
use super::{Compiler, Width, fitting};
use amp_process::{Model, Request, is_line};
use amp_runtime::Result;
use amp_runtime::analysis::expression::Cut;
use amp_runtime::note::{Kind, Note};
use amp_runtime::physics::amplitude::expansion::{Expansion, monomials};
use amp_runtime::physics::parameters::{
    Parameters, check_model_keys, in_model, with_fixed_widths, with_widths_of,
};
use amp_runtime::physics::process::load;
use amp_runtime::runs::integration::Estimate;
use amp_runtime::runs::run::Run;
use amp_runtime::runs::setup::NOMINAL;
use amp_runtime::runs::widths::expanded_width;
use serde::Serialize;
use std::collections::BTreeMap;

/// The least precision of a channel. One that is small at the origin may have large terms.
const COARSEST: f64 = 0.01;

/// One term in the expansion of a [`Width`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WidthTerm {
    /// `nominal`, `cHW`, `cHW^2` or `cHW*cHB`.
    pub name: String,
    /// Its monomial, in the shift of each parameter from [`Width::expansion_origin`].
    pub powers: BTreeMap<String, u32>,
    /// The coefficient of that monomial.
    pub width_gev: f64,
    /// One standard deviation.
    pub error_gev: f64,
}

fn add(sum: &mut Vec<Estimate>, terms: Vec<Estimate>, factor: f64) {
    sum.resize(terms.len(), Estimate::default());
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum = sum.plus(term.times(factor));
    }
}

/// With random numbers of its own for each channel, so that their errors are independent.
fn run_of_channel(run: &Run, at: usize) -> Run {
    let mut own = run.clone();
    own.seed = run.seed.wrapping_add(at as u64);
    own
}

fn is_mostly_cascades(part: &Part) -> bool {
    part.held > 0.5 * part.width.value
}

/// By what the longer states multiply this one.
fn gain(parts: &[Part], state: &State) -> f64 {
    let mut gain = 1.0;
    for longer in parts.iter().filter(|own| is_mostly_cascades(own)) {
        let shares = longer
            .cascades
            .iter()
            .filter(|(shorter, _)| shorter == state);
        gain +=
            shares.map(|(_, share)| share).sum::<f64>() * (longer.width.value / longer.held - 1.0);
    }
    gain
}

impl Compiler {
    /// [`Self::width_with_cuts`], with its expansion to the second order in the shifts of the parameters with these names.
    pub fn expanded_width(
        &self,
        decay: &str,
        parameters: &Parameters,
        cuts: &[Cut],
        names: &[String],
        run: &Run,
    ) -> Result<Width> {
        if names.is_empty() {
            return self.width_with_cuts(decay, parameters, cuts, run);
        }
        let contents = self.contents()?;
        let parameters = &in_model(parameters, contents.ufo.as_ref())?;
        let model = Model {
            particles: Vec::from_iter(contents.particles.into_iter().map(|own| own.particle)),
            parameters: contents.parameters,
            ufo: contents.ufo,
            ..Model::default()
        };
        let expansion = expansion_in(&model, parameters, names)?;
        let mut width = self.width_with_cuts(decay, parameters, cuts, run)?;
        let request = fitting(&self.request(&self.declared()?.text, decay), parameters);
        let mut terms = Vec::new();
        if is_line(decay) {
            for (at, process) in self.build(&request)?.iter().enumerate() {
                let parameters = with_widths_of(parameters, &*load(**process)?, &run.effort())?;
                add(
                    &mut terms,
                    expanded_width(
                        **process,
                        &parameters,
                        cuts,
                        names,
                        &run_of_channel(run, at),
                    )?,
                    1.0,
                );
            }
        } else {
            terms = self.expanded_total(&request, parameters, &expansion, run)?;
        }
        terms[0] = Estimate {
            value: width.width_gev,
            error: width.error_gev,
        };
        width.expansion = Vec::from_iter(monomials(names.len()).zip(terms).map(
            |(monomial, own)| WidthTerm {
                name: monomial.name(names),
                powers: monomial.powers(names),
                width_gev: own.value,
                error_gev: own.error,
            },
        ));
        for name in names {
            let mut own = width
                .expansion
                .iter()
                .filter(|term| term.powers.contains_key(name));
            if own.all(|term| term.width_gev == 0.0) {
                run.say(&Note::warning(
                    Kind::IdleParameters,
                    format!("no decay depends on {name}, whose terms are therefore zero"),
                ));
            }
        }
        width.expansion[0].name = NOMINAL.into();
        width.expansion_origin = expansion
            .values()
            .map(|(name, value)| (name.clone(), value))
            .collect();
        Ok(width)
    }

    /// Of the particle of a request.
    pub(super) fn expanded_total(
        &self,
        request: &Request,
        parameters: &Parameters,
        expansion: &Expansion,
        run: &Run,
    ) -> Result<Vec<Estimate>> {
        let mut quiet = Run::of_width(&run.effort());
        (quiet.seed, quiet.precision) = (run.seed, COARSEST.max(run.precision));
        let parts = self
            .total_width(request, &expansion.nearby(parameters)?, &quiet)?
            .parts;
        let total: f64 = parts.iter().map(|own| own.width.value - own.held).sum();
        let integrated = parts
            .iter()
            .filter(|own| own.width.error > 0.0 && !is_mostly_cascades(own));
        let integrated: f64 = integrated.map(|own| own.width.value).sum();

        let mut terms = vec![Estimate::default(); expansion.terms()];
        for (at, part) in parts
            .iter()
            .enumerate()
            .filter(|(_, own)| !is_mostly_cascades(own))
        {
            let mut own = run_of_channel(&quiet, at);
            own.precision = (run.precision * total / (part.width.value * integrated).sqrt())
                .min(quiet.precision);
            let parameters = with_fixed_widths(&expansion.at_origin(&part.parameters)?);
            let direct = part.weight * (1.0 - part.held / part.width.value);
            let found = expanded_width(part.process, &parameters, &[], &expansion.names, &own)?;
            add(&mut terms, found, direct * gain(&parts, &part.state));
        }
        Ok(terms)
    }
}

/// The parameters have met the model.
pub fn expansion_in(model: &Model, parameters: &Parameters, names: &[String]) -> Result<Expansion> {
    Expansion::in_models(names, parameters, &[model], |changed| {
        let changed = in_model(changed, model.ufo.as_ref())?;
        check_model_keys(&changed, &model.parameters, model.particles.iter())
    })
}
