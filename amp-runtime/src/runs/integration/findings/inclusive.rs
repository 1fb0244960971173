//! How much of its width a particle has in `X > all all` and in `X > *`.

use super::survey::Survey;
use crate::message;
use crate::message::Setting;
use crate::note::{Note, Question};
use crate::physics::parameters::Physics;
use crate::physics::process::Effort;
use amp_process::{Inclusive, Particle};

/// A smaller share of a width is not worth a note.
const NOTABLE: f64 = 0.005;

/// Of the widths that are computed for a note.
const ROUGH_PRECISION: f64 = 0.005;

pub fn findings(survey: &Survey) -> Vec<Note> {
    let effort = &Effort {
        precision: ROUGH_PRECISION,
        ..survey.run.effort()
    };
    let (mut findings, mut seen) = (Vec::new(), Vec::new());
    for physics in survey.leaders().into_iter().map(|own| own.physics()) {
        let (source, particles) = (
            &physics.description.source,
            &physics.description.model.particles,
        );
        for particle in particles.iter().filter(|own| own.pdg > 0) {
            let is_it = |pdg: i32| pdg.abs() == particle.pdg;
            if source.to_all_pairs.iter().any(|pdg| is_it(*pdg)) && !seen.contains(&particle.pdg) {
                seen.push(particle.pdg);
                findings.extend(beyond_pairs(physics, particle, effort));
            }
            let mut tables = source.request.inclusive.iter();
            let table = tables.find(|table| is_it(table.masses[table.parent].0));
            findings.extend(table.and_then(|table| other_width(physics, particle, table)));
        }
    }
    findings
}

/// A width that cannot be computed gives no note.
fn beyond_pairs(physics: &Physics, particle: &Particle, effort: &Effort) -> Option<Note> {
    let width = |decay: String| {
        physics
            .decay_width(&decay, effort)
            .ok()
            .map(|width| width.gev)
    };
    let (pdg, name) = (particle.pdg, &particle.name);
    let left_out = 1.0 - width(format!("{pdg} > all all"))? / width(pdg.to_string())?;
    (left_out > NOTABLE).then(|| {
        let percent = 100.0 * left_out;
        let text = format!(
            "`{name} > all all` has the decays to two particles, and leaves out {percent:.1} % of the width at tree \
             level; `{name} > *` has those to three and four too"
        );
        Note::new(Question::Inclusive(name.clone()), text)
    })
}

fn other_width(physics: &Physics, particle: &Particle, table: &Inclusive) -> Option<Note> {
    let (name, species) = (&particle.name, &particle.species);
    let share = physics.branching(particle, table.width.value()).ratio();
    let is_parent =
        physics.description.is_decay() && physics.description.leg(0).species == *species;
    if is_parent || (share - 1.0).abs() < NOTABLE {
        return None;
    }
    let percent = 100.0 * share;
    let text = match physics.parameters.has_computed_width(particle) {
        true => message!(
            "the channels of `{name} > *` were found with other couplings than this run has, and one that was \
             negligible there is missing; start from parameters at which all channels count"
        ),
        false => message!(
            "the channels of `{name} > *` add up to {percent:.1} % of width.{species}; with ",
            Setting::Assignment(format!("width.{species}=auto")),
            " they are all of it"
        ),
    };
    Some(Note::new(Question::Inclusive(name.clone()), text))
}
