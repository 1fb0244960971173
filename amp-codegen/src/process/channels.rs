//! The channels of a total width, with nothing counted twice.
//!
//! A diagram is part of a decay to fewer particles if cutting it at internal lines leaves a final
//! state that is open. It is then a cascade, or a correction to that decay, and is left out.
//! So is one with the parent's own species on a line, which corrects the decay of that line,
//! and a final state that is an open one with more photons or gluons.

use super::Scope;
use super::stages::outgoing;
use crate::diagrams::{Diagram, Externals, Generator, Legs, Line, members};
use crate::model::{Model, Particle, ParticleId};
use crate::syntax::Notation;
use std::collections::BTreeSet;

/// In GeV. Quarks and gluons need at least this, whatever their own masses: a muon has no decay
/// to them.
const PION_MASS: f64 = 0.135;

/// The line of each channel with this many products, and the diagrams that count for it, by
/// position.
pub fn width_channels(
    scope: &Scope,
    parent: ParticleId,
    products: usize,
    mass: &dyn Fn(&Particle) -> f64,
) -> Result<Vec<(String, Vec<usize>)>, String> {
    let model = &*scope.model;
    let masses: Vec<f64> = model.particles.iter().map(mass).collect();
    let is_open = |state: &Vec<ParticleId>| {
        let sum = |coloured: bool| -> f64 {
            let kind = |id: &&ParticleId| (model[**id].colour != 1) == coloured;
            state.iter().filter(kind).map(|id| masses[*id]).sum()
        };
        let has_partons = state.iter().any(|id| model[*id].colour != 1);
        let hadrons = if has_partons { PION_MASS } else { 0.0 };
        sum(false) + sum(true).max(hadrons) < masses[parent]
    };

    // The final states by their number of particles. Only closed ones, and the parent, split further.
    let mut states: Vec<BTreeSet<Vec<ParticleId>>> = vec![BTreeSet::new(); products + 1];
    states[1].insert(vec![parent]);
    for count in 1..products {
        for state in states[count].clone().iter().filter(|state| !is_open(state)) {
            for longer in splittings(model, state).filter(|longer| longer.len() <= products) {
                states[longer.len()].insert(longer);
            }
        }
    }
    let is_radiative = |state: &Vec<ParticleId>| {
        let without = |at: usize| [&state[..at], &state[at + 1..]].concat();
        (0..products).any(|at| {
            model[state[at]].is_radiation()
                && states[products - 1].contains(&without(at))
                && products > 2
        })
    };

    // The line of a channel, with no restriction of its own, must give the same list of diagrams.
    let unrestricted = Notation {
        beams: vec![model[parent].name.clone()],
        ..Notation::default()
    };
    let filter = scope.filter(&unrestricted, true)?;
    let generator = Generator::new(model, &filter);
    let mut channels = Vec::new();
    for state in states[products]
        .iter()
        .filter(|state| is_open(state) && !is_radiative(state))
    {
        let externals = Externals {
            model,
            outgoing: &outgoing(model, &[parent], state.iter().copied()),
        };
        let mut all = generator.generate(externals)?;
        filter.select(externals, &mut all)?;
        let is_parent = |line: &Line| model[line.particle].species == model[parent].species;
        let counts = |k: &usize| {
            least_cut_mass(externals, &all[*k], &masses) >= masses[parent]
                && !all[*k].0.iter().any(is_parent)
        };
        let kept: Vec<usize> = (0..all.len()).filter(counts).collect();
        if !kept.is_empty() {
            channels.push((
                format!("{} > {}", model[parent].name, model.names(state)),
                kept,
            ));
        }
    }
    Ok(channels)
}

/// The sorted states in which one particle has turned into the others of a vertex.
fn splittings<'a>(
    model: &'a Model,
    state: &'a [ParticleId],
) -> impl Iterator<Item = Vec<ParticleId>> + 'a {
    let places = model
        .vertices
        .keys()
        .flat_map(|vertex| (0..state.len()).map(move |at| (vertex, at)));
    places.filter_map(|(vertex, at)| {
        let slot = vertex.iter().position(|id| *id == model[state[at]].anti)?;
        let mut longer = [
            &state[..at],
            &state[at + 1..],
            &vertex[..slot],
            &vertex[slot + 1..],
        ]
        .concat();
        longer.sort_unstable();
        Some(longer)
    })
}

/// The least sum of masses that is left when the diagram is cut at one or more internal lines.
fn least_cut_mass(externals: Externals, diagram: &Diagram, masses: &[f64]) -> f64 {
    let lines = &diagram.0;
    let finals = externals.all() & !1;
    let cut_mass = |choice: Legs| {
        let (mut rest, mut sum) = (finals, 0.0);
        for line in members(choice).map(|k| lines[k]) {
            // One line within another is no cut.
            if line.legs & !rest != 0 {
                return f64::INFINITY;
            }
            (rest, sum) = (rest ^ line.legs, sum + masses[line.particle]);
        }
        sum + members(rest)
            .map(|leg| masses[externals.outgoing[leg]])
            .sum::<f64>()
    };
    (1..1 << lines.len())
        .map(cut_mass)
        .fold(f64::INFINITY, f64::min)
}
