//! Whether a resonance has a width in the parameters that its own decays exceed.
//!
//! Its peak goes as Γ_in Γ_out / Γ, so a Γ that does not follow the masses and couplings makes
//! branching ratios above one. The decays to two particles are cheap, and are all added up. Of
//! the others only those of the run's chains count.

use super::survey::{Survey, certain};
use crate::lanes::Column;
use crate::message;
use crate::message::Setting;
use crate::note::{Note, Question};
use crate::physics::invariants::Virtualities;
use crate::physics::parameters::{Physics, USUAL_REACH};
use crate::physics::process::Effort;
use crate::runs::integration::integrand::Integrand;
use crate::sampling::phase_space::Points;
use amp_process::{Line, Particle, members};

/// Branching ratios may add up to this, since a measured width is not that of the tree level.
const MOST_BRANCHING: f64 = 1.03;
/// The share of the cross section near its pole from which a resonance matters.
const NOTABLE: f64 = 0.01;
/// Of a chain's decays to more particles, so many are integrated, and so roughly.
const MOST_DECAYS: usize = 12;
const ROUGH_PRECISION: f64 = 0.01;

pub fn findings(survey: &mut Survey) -> Vec<Note> {
    let (mut findings, mut seen) = (Vec::new(), Vec::new());
    for term in 0..survey.integrands.len() {
        let physics = survey.integrands[term].physics().clone();
        for line in resonances(&survey.integrands[term]) {
            let particle = physics.on_line(line);
            if seen.contains(&particle.species) || physics.parameters.has_computed_width(particle) {
                continue;
            }
            seen.push(particle.species.clone());
            let branching = physics.branching(particle, least_width(survey, &physics, particle));
            if branching.exceeds(MOST_BRANCHING) && does_matter(survey, &particle.species) {
                let key = format!("width.{}", particle.species);
                let (name, sum) = (&particle.name, branching.ratio());
                let (decays, given) = (branching.partial, branching.total);
                let text = message!(
                    "{key} is {given:.3e} GeV, but with these masses and couplings the decays of `{name}` give at \
                     least {decays:.3e} GeV. Its branching ratios so add up to {sum:.3} or more, and the result is \
                     too high; ",
                    Setting::Assignment(format!("{key}=auto")),
                    " takes the width from the model"
                );
                findings.push(Note::warning(
                    Question::Branching(particle.species.clone()),
                    text,
                ));
            }
        }
    }
    findings
}

/// The lines with a width whose poles lie in the phase space, or that belong to the chain.
fn resonances(integrand: &Integrand) -> Vec<Line> {
    let (physics, space) = (integrand.physics(), &integrand.phase_space);
    let (description, range) = (&physics.description, space.collision.range());
    let is_reached = |line: &Line| {
        let (mass, others) = (
            physics.pole_mass(*line),
            description.final_legs() ^ line.legs,
        );
        let (allowed, width) = (
            space.masses[line.legs],
            physics.width_at(physics.on_line(*line), line.legs),
        );
        let (least, room) = if others == 0 {
            (range.least, 0.0)
        } else {
            (0.0, space.masses[others].least)
        };
        let reach = USUAL_REACH * width;
        width > 0.0
            && mass + reach > allowed.least.max(least)
            && mass - reach < allowed.most.min(range.most - room)
    };
    let counts = |line: &Line| {
        description.topology.chain.contains(line)
            || (physics.can_resonate(*line) && is_reached(line))
    };
    description
        .topology
        .lines
        .iter()
        .copied()
        .filter(|line| integrand.is_open() && counts(line))
        .collect()
}

/// A decay that is closed, diverges or is not supported counts as nothing.
fn least_width(survey: &Survey, physics: &Physics, particle: &Particle) -> f64 {
    let rough = &Effort {
        threads: 1,
        precision: ROUGH_PRECISION,
        ..survey.run.effort()
    };
    let width = |physics: &Physics, decay: &str| {
        let computed = physics.decay_width(decay, rough);
        computed.map_or(0.0, |width| width.gev)
    };
    let mut longer: Vec<(String, &Physics)> = Vec::new();
    for physics in survey.integrands.iter().map(|own| own.physics()) {
        let is_own = |line: &&Line| physics.on_line(**line).pdg == particle.pdg;
        for line in physics.description.topology.chain.iter().filter(is_own) {
            let (resonances, legs) = physics.parts(line.legs);
            let is_on_shell = physics.sum_of_parts(line.legs, &|own| physics.pole_mass(own))
                < physics.pole_mass(*line);
            let is_two_body = is_on_shell && resonances.len() + members(legs).count() == 2;
            let decay = notation(physics, *line);
            if !is_two_body
                && longer.len() < MOST_DECAYS
                && longer.iter().all(|(known, _)| *known != decay)
            {
                longer.push((decay, physics));
            }
        }
    }
    // These can be cascades through the two-body decays, so the two sums do not add.
    let longer: f64 = longer
        .iter()
        .map(|(decay, physics)| width(physics, decay))
        .sum();
    longer.max(width(physics, &format!("{} > all all", particle.pdg)))
}

/// The decay of a resonance of a chain to its final legs, by their codes.
fn notation(physics: &Physics, resonance: Line) -> String {
    let mut products: Vec<i32> = members(resonance.legs)
        .map(|leg| physics.description.leg(leg).pdg)
        .collect();
    products.sort_unstable();
    let parent = physics.on_line(resonance).pdg;
    products
        .iter()
        .fold(format!("{parent} >"), |line, code| format!("{line} {code}"))
}

/// Whether a chain has the species, or a notable part of the cross section lies near its pole.
fn does_matter(survey: &mut Survey, species: &str) -> bool {
    let share = survey.mean(|integrand| {
        let physics = integrand.physics().clone();
        let mut lines = resonances(integrand);
        lines.retain(|line| physics.on_line(*line).species == species);
        let mut masses = Virtualities::new(
            &integrand.weight.evaluator.masses,
            lines.iter().map(|line| line.legs),
        );
        (!lines.is_empty()).then_some(move |points: &Points| {
            let masses = masses.measure(points.momenta());
            let near = lines.iter().map(|line| {
                let width = physics.width_at(physics.on_line(*line), line.legs);
                let (pole, reach) = (physics.pole_mass(*line), USUAL_REACH * width);
                let is_of_chain = physics.description.topology.chain.contains(line);
                if is_of_chain {
                    !0
                } else {
                    masses.mass(line.legs).between(pole - reach, pole + reach)
                }
            });
            Column::ones_in(near.fold(0, |any, own| any | own))
        })
    });
    certain(share) > NOTABLE
}
