//! The terms of each vertex as a process uses them: within its bounds, and summed where they differ
//! only in orders that it does not count.

use crate::diagrams::{Legs, Powers};
use crate::model::{Coupling, Input, Lorentz, Model, ParticleId, Term};
use crate::process::Process;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Used<'a> {
    /// The first of those that were summed.
    pub term: &'a Term,
    pub coupling: Coupling,
    pub powers: Powers,
}

/// The sorted particles of a vertex, and the decay that it is part of.
type Place = (Vec<ParticleId>, Option<Legs>);

pub struct Terms<'a> {
    process: &'a Process,
    known: FxHashMap<Place, Rc<[Used<'a>]>>,
}

/// The coupling of a vertex within a decay. The fields keep the normalisation that they have elsewhere.
fn in_decay(model: &Model, particles: &[ParticleId], coupling: &Coupling) -> Coupling {
    let fields = particles.iter().fold(Coupling::from(1.0), |product, id| {
        product * model[*id].normalisation.clone()
    });
    (coupling.clone() * fields.clone()).with_inputs(&Input::in_decay) / fields
}

impl<'a> Terms<'a> {
    pub fn new(process: &'a Process) -> Self {
        Self {
            process,
            known: FxHashMap::default(),
        }
    }

    /// Of the vertex among these sorted particles, in the decay to these legs or else in the production.
    pub fn of(&mut self, particles: &[ParticleId], decay: Option<Legs>) -> Rc<[Used<'a>]> {
        let entry = self.known.entry((particles.to_vec(), decay));
        entry
            .or_insert_with(|| used(self.process, particles, decay).into())
            .clone()
    }
}

fn used<'a>(process: &'a Process, particles: &[ParticleId], decay: Option<Legs>) -> Vec<Used<'a>> {
    let mut groups: Vec<(Powers, Vec<&Term>)> = Vec::new();
    // A vertex of gluons has thousands of terms, and few for each colour flow.
    let mut by_links: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    let terms = process
        .model
        .vertex(particles)
        .into_iter()
        .flat_map(|vertex| &vertex.terms);
    for term in terms.filter(|term| !matches!(*term.lorentz, Lorentz::Refused(_))) {
        let Some(powers) = process.bounds.of_term(term, decay) else {
            continue;
        };
        let alike = by_links
            .entry((&term.links, &term.slots, powers.clone()))
            .or_default();
        match alike
            .iter()
            .find(|at| groups[**at].1[0].lorentz == term.lorentz)
        {
            Some(at) => groups[*at].1.push(term),
            None => {
                alike.push(groups.len());
                groups.push((powers, vec![term]));
            }
        }
    }
    let sum = |(powers, terms): (Powers, Vec<&'a Term>)| {
        let mut coupling = Coupling::sum(terms.iter().map(|term| term.coupling.clone()));
        if decay.is_some() {
            coupling = in_decay(&process.model, particles, &coupling);
        }
        Used {
            term: terms[0],
            coupling,
            powers,
        }
    };
    groups.into_iter().map(sum).collect()
}
