//! What a run does for an expansion before it integrates, and after.

use super::expanded::{Expanded, guide_factors};
use super::integrand::Integrand;
use super::result::{CrossSection, ExpansionTerm};
use super::tally::OtherTally;
use crate::error::{Result, invalid, list};
use crate::lanes::lanewise;
use crate::lanes::random::{Purpose, Stream};
use crate::message;
use crate::message::Setting;
use crate::note::{Kind, Note, Question};
use crate::physics::amplitude::expansion::{Expander, Expansion, Monomial, monomials};
use crate::physics::amplitude::ordinary_energy;
use crate::physics::parameters::Physics;
use crate::runs::setup::{NOMINAL, Setup, Term};
use crate::sampling::vegas::Sampler;
use amp_process::Input;
use std::sync::Arc;

/// The sizes of the terms are judged from rounds of so many points, until so many have passed the cuts.
const ROUND: usize = 1024;
const ENOUGH_POINTS: usize = 512;
const MOST_ROUNDS: u64 = 1024;
/// Partons meet with up to about this share of the energy.
const PARTON_SHARE: f64 = 0.25;
/// Events fail a term if they miss it by so many standard deviations and by this share, or are worth fewer than so many.
const MISSED_DEVIATIONS: f64 = 4.0;
const MISSED_SHARE: f64 = 0.01;
const LEAST_EVENTS: f64 = 50.0;
/// In a small sample this share of the events will do.
const LEAST_SHARE: f64 = 0.1;
/// A term with so many times the relative error of the constant has both signs, and so no effective number of events.
const CANCELLING: f64 = 10.0;

/// Refuses what has parameters outside the matrix element.
pub fn check_setup(setup: &Setup) -> Result<()> {
    let objection = if setup.expand.is_empty() {
        return Ok(());
    } else if !setup.decays.is_empty() {
        "a branching ratio is not expanded; write the decay in the line"
    } else if setup.beams.eva {
        "the densities of the W and the Z in a lepton are not expanded; write the leptons in the line"
    } else if setup
        .terms
        .iter()
        .any(|term| matches!(term, Term::Soft { .. }))
    {
        "the soft-photon factor is not expanded"
    } else {
        return Ok(());
    };
    Err(invalid(Setting::Expand, objection))
}

/// Refuses a parameter that moves the points, unless their integral is all that counts.
fn check_kinematics(setup: &Setup, expansion: &Expansion, integrand: &Integrand) -> Result<()> {
    let physics = integrand.physics();
    let description = &physics.description;
    let beam_masses = |own: &Physics| [0, 1].map(|beam| own.rest_mass(1 << beam));
    let refuse = |effect: &str, has_effect: &dyn Fn(&Physics) -> bool| match expansion
        .culprit(physics, has_effect)?
    {
        Some(name) => Err(invalid(
            Setting::Expand,
            format!("`{name}` changes {effect}"),
        )),
        None => Ok(()),
    };
    refuse(
        "the radiation of the beams, which is not expanded",
        &|other| other.alpha_isr() != physics.alpha_isr(),
    )?;
    refuse("the mass of a beam", &|other| {
        beam_masses(other) != beam_masses(physics)
    })?;
    refuse(
        "the mass of a resonance on shell, and so the phase space; let it be off shell",
        &|other| other.on_shell() != physics.on_shell(),
    )?;
    let vetoes = |own: &Physics| {
        let vetoed = description
            .signature
            .inputs()
            .into_iter()
            .filter_map(|input| match input {
                Input::VetoReach(species) => Some(own.species(species)),
                _ => None,
            });
        Vec::from_iter(vetoed.map(|particle| (own.mass(particle), own.veto_reach(particle))))
    };
    refuse("the window that `$` leaves out", &|other| {
        vetoes(other) != vetoes(physics)
    })?;
    if !description.source.request.inclusive.is_empty() {
        let objection = "the channels of an inclusive decay are fixed at the origin; name the products in the line";
        return Err(invalid(Setting::Expand, objection));
    }
    let collision = &integrand.phase_space.collision;
    let is_whole = setup.cuts.is_empty()
        && setup.histograms.is_empty()
        && matches!(integrand.term, Term::Tree(_))
        && description.topology.chain.is_empty()
        && integrand.scales.is_none()
        && collision.range().least == collision.range().most;
    if is_whole {
        return Ok(());
    }
    let reason = "which needs a fixed energy and scale, and no cuts, histograms or decay chain; let the particle decay in the line";
    expansion.check_masses(physics, reason)
}

/// Gives each integrand that is open its expansion, with no guide yet.
pub fn attach(setup: &Setup, terms: &mut [(Integrand, Sampler)]) -> Result<()> {
    let Some(expansion) = &setup.expansion else {
        return Ok(());
    };
    for (integrand, _) in terms.iter_mut().filter(|(own, _)| own.is_open()) {
        check_kinematics(setup, expansion, integrand)?;
        let (nominal, collision) = (
            &integrand.weight.evaluator,
            &integrand.phase_space.collision,
        );
        let most = collision.range().most;
        let energy = match collision.has_partons() {
            true => (PARTON_SHARE * most).max(ordinary_energy(&nominal.masses)),
            false => most,
        };
        let nearby = nominal
            .physics
            .with(&expansion.nearby(&nominal.physics.parameters)?)?;
        integrand.expanded = Some(Expanded {
            expander: Expander::new(expansion, nominal, energy)?,
            nearby: nominal.with(nearby)?,
            factors: vec![0.0; expansion.terms()].into(),
        });
    }
    Ok(())
}

/// Sets the guide, from a few points of the untrained samplers. They are the same for every seed.
pub fn set_guide(setup: &Setup, terms: &mut [(Integrand, Sampler)]) {
    let Some(expansion) = &setup.expansion else {
        return;
    };
    let mut sizes = vec![0.0; expansion.terms()];
    for (term, (integrand, sampler)) in terms
        .iter_mut()
        .enumerate()
        .filter(|(_, (own, _))| own.is_sampled())
    {
        let mut sums = vec![OtherTally::default(); sizes.len()];
        let (mut rounds, mut passed) = (0, 0);
        while passed < ENOUGH_POINTS && rounds < MOST_ROUNDS {
            let mut stream = Stream::new(0, Purpose::Training { term }, u64::MAX - rounds);
            integrand.sample(sampler, &mut stream, ROUND, |mut column| {
                let count = column.points.len;
                passed += count;
                for (sum, own) in sums.iter_mut().zip(column.terms()) {
                    sum.add(&mut lanewise!(|i| own[i].abs()), count);
                }
            });
            rounds += 1;
        }
        let points = (rounds * ROUND as u64) as f64;
        sizes
            .iter_mut()
            .zip(sums)
            .for_each(|(size, own)| *size += own.sum / points);
    }
    let factors: Arc<[f64]> = guide_factors(&sizes, expansion.names.len()).into();
    let expanded = terms
        .iter_mut()
        .filter_map(|(own, _)| own.expanded.as_mut());
    expanded.for_each(|own| own.factors = factors.clone());
}

/// Of parameters that no term has, and of windows that do not follow their resonances.
pub fn remarks(setup: &Setup, integrands: &[Integrand]) -> Vec<Note> {
    let expanders = || {
        integrands
            .iter()
            .filter_map(|own| Some((own, &own.expanded.as_ref()?.expander)))
    };
    if setup.is_width || expanders().next().is_none() {
        return Vec::new();
    }
    let is_idle = |(at, _): &(usize, &String)| expanders().all(|(_, own)| !own.depends_on(*at));
    let idle = Vec::from_iter(
        setup
            .expand
            .iter()
            .enumerate()
            .filter(is_idle)
            .map(|(_, name)| name),
    );
    let mut remarks = Vec::new();
    if !idle.is_empty() {
        let text = format!(
            "no amplitude depends on {}, whose terms are therefore zero; a line has new physics only if its bounds let it, as `NP<=1` does",
            list(&idle, "or")
        );
        remarks.push(Note::warning(Kind::IdleParameters, text));
    }
    let has_windows =
        |own: &Integrand| !setup.narrow && !own.physics().description.topology.chain.is_empty();
    if expanders().any(|(integrand, own)| has_windows(integrand) && own.moves_poles()) {
        let text = message!(
            "the expansion moves or widens a resonance, and the windows of the decay chain stay as they are at its origin; ",
            Setting::Narrow,
            " needs none"
        );
        remarks.push(Note::new(Kind::SetUp, text));
    }
    remarks
}

/// The terms but the constant, each with the name of its weight.
pub fn named_terms(names: &[String]) -> impl Iterator<Item = (String, Monomial)> {
    monomials(names.len())
        .skip(1)
        .map(|own| (own.name(names), own))
}

/// Gives a result its expansion, from its last weights.
pub fn set_expansion(result: &mut CrossSection, expansion: &Expansion) {
    let constant = ExpansionTerm {
        name: NOMINAL.into(),
        powers: Default::default(),
        sigma_fb: result.sigma_fb,
        error_fb: result.error_fb,
        histograms: result.histograms.clone(),
    };
    let weights = &result.weights[result.weights.len() + 1 - expansion.terms()..];
    let others = named_terms(&expansion.names)
        .zip(weights)
        .map(|((name, monomial), own)| ExpansionTerm {
            name,
            powers: monomial.powers(&expansion.names),
            sigma_fb: own.sigma_fb,
            error_fb: own.error_fb,
            histograms: own.histograms.clone(),
        });
    result.expansion = [constant].into_iter().chain(others).collect();
    result.expansion_origin = expansion
        .values()
        .map(|(name, value)| (name.clone(), value))
        .collect();
}

/// A warning if so many events, which gave the weights of this result, do not give its expansion.
///
/// Each parameter is judged by its square, which bounds its other terms, or by its linear term if it has no square.
pub fn coverage(result: &CrossSection, events: u64) -> Option<Note> {
    let term = |name: &str| result.expansion.iter().find(|own| own.name == name);
    let cancels = |own: &ExpansionTerm| {
        own.error_fb * result.sigma_fb.abs() > CANCELLING * result.error_fb * own.sigma_fb.abs()
    };
    let fails = |name: &&String| {
        let square = term(&format!("{name}^2")).filter(|own| own.error_fb > 0.0);
        let Some(term) = square
            .or(term(name))
            .filter(|own| own.sigma_fb.abs() > MISSED_DEVIATIONS * own.error_fb)
        else {
            return false;
        };
        let of_events = result.weights.iter().find(|own| own.name == term.name);
        of_events.is_some_and(|own| {
            let allowed = MISSED_DEVIATIONS * own.error_fb.hypot(term.error_fb);
            (own.sigma_fb - term.sigma_fb).abs() > allowed.max(MISSED_SHARE * term.sigma_fb.abs())
                || (!cancels(term)
                    && own.effective_size < LEAST_EVENTS.min(LEAST_SHARE * events as f64))
        })
    };
    let failed = Vec::from_iter(result.expansion_origin.keys().filter(fails));
    let text = message!(
        format!(
            "the events are too few where {} would act, so their weights for those terms cannot be trusted, ",
            list(&failed, "and")
        ),
        "though the expansion of the cross section can. Make weighted events, or expand around values at which those terms matter, with ",
        Setting::Assign
    );
    (!failed.is_empty()).then(|| Note::warning(Question::Coverage("expansion".into()), text))
}
